namespace PsSddm.Solving;

/// <summary>Which solves start in a <see cref="MixedSolver{T, TSingle}"/>, and what it leaves for doubles.</summary>
internal static class MixedPrecision
{
    /// <summary>Below this, the squares of residuals near the range of singles, and rounding in doubles usually decides the outcome.</summary>
    private const double LeastTolerance = 1e-12;

    /// <summary>Weights beyond this, or its inverse, would take the chain's vectors out of the range of singles.</summary>
    private const double WidestScale = 1e15;

    /// <summary>From this mean degree the vectors are a small part of the traffic, and the rounding of long sums costs iterations.</summary>
    private const long DenseDegree = 64;

    public static bool Suits(InverseChain chain, SolveOptions options)
    {
        SddmMatrix matrix = chain.Matrix;
        return matrix.RowCount >= options.LeastMixedRows
            && matrix.Graph.EntryCount < DenseDegree * matrix.RowCount
            && options is { NeedsSpectrum: false, Tolerance: >= LeastTolerance }
            && !(options.LeastSquares && matrix.IsSingular)
            && chain.Root.TakesSingles
            && !chain.Reduction.HasTwins
            && matrix.Scale is > 1 / WidestScale and < WidestScale;
    }

    /// <summary>What is still to be solved after an outcome, which is null if nothing was gained.</summary>
    public static SolveRequest? Remainder(SolveRequest request, SolveOutcome? outcome, SolveOptions options) => outcome switch
    {
        null => request,
        { Error.Target: SddmSolution best } when best.Iterations < options.MaxIterations => request.After(best),
        _ => null,
    };
}
