namespace PsSddm.Solving;

/// <summary>A converged solution, or else the error that says why there is none.</summary>
internal sealed record SolveOutcome(SddmSolution? Solution, SddmException? Error)
{
    /// <summary>The best iterate, if it was the chain or the count of iterations that fell short, and not the precision of doubles.</summary>
    public SddmSolution? Unfinished { get; init; }

    /// <summary>The solution, or else the best iterate if there is one.</summary>
    public SddmSolution? Answer => Solution ?? Error!.Target as SddmSolution;

    public SddmSolution OrThrow() => Solution ?? throw Error!;
}
