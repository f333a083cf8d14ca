namespace PsSddm;

/// <summary>What lies beyond the edge of a grid.</summary>
public enum GridBoundary
{
    /// <summary>Points held at zero (Dirichlet): the matrix is positive definite.</summary>
    Fixed,

    /// <summary>Nothing (Neumann): the matrix is a Laplacian.</summary>
    Free,
}
