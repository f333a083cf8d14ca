namespace PsSddm.Solving;

/// <summary>One system to solve. The arrays follow the matrix's rows, are finite, and are never written to.</summary>
internal sealed record SolveRequest(double[] RightHandSide, string? Name = null, double[]? InitialGuess = null)
{
    /// <summary>The unfinished solve that this one goes on with. Its iterations, history and time count towards this one's.</summary>
    public SddmSolution? Earlier { get; init; }
}
