namespace PsSddm.Solving;

internal sealed record SolveOptions
{
    public const double DefaultTolerance = 1e-8;
    public const int DefaultMaxIterations = 10_000;

    public double Tolerance { get; init; } = DefaultTolerance;

    public SolveNorm Norm { get; init; }

    public SolveIteration Iteration { get; init; }

    public int MaxIterations { get; init; } = DefaultMaxIterations;

    /// <summary>Project a right-hand side that has no solution, rather than refuse it.</summary>
    public bool LeastSquares { get; init; }

    /// <summary>Smaller systems are solved in doubles throughout: their vectors stay in cache anyway.</summary>
    public int LeastMixedRows { get; init; } = 1 << 15;

    public bool NeedsSpectrum => Norm == SolveNorm.Energy || Iteration == SolveIteration.Richardson;
}
