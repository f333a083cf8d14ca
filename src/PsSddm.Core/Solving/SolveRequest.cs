namespace PsSddm.Solving;

/// <summary>One system to solve. The arrays follow the matrix's rows and are finite.</summary>
internal sealed record SolveRequest(double[] RightHandSide, string? Name = null, double[]? InitialGuess = null)
{
    /// <summary>The unfinished solve that this one goes on with. Its iterations, history and time count towards this one's.</summary>
    public SddmSolution? Earlier { get; init; }

    /// <summary>Whether nobody else holds the right-hand side, so that a converged answer may take its array. No other is written to.</summary>
    public bool IsSpare { get; init; }

    public SolveRequest After(SddmSolution unfinished) => this with { InitialGuess = unfinished.Values, Earlier = unfinished };
}
