namespace PsSddm;

public enum SddmMatrixKind
{
    /// <summary>No positive entry off the diagonal, and every row sums to zero.</summary>
    Laplacian,

    /// <summary>No positive entry off the diagonal, and some row has a positive sum.</summary>
    Sddm,

    /// <summary>Some entry off the diagonal is positive.</summary>
    Sdd,
}
