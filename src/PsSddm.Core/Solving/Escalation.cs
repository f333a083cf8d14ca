using PsSddm.Chains;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>One way to go at the problems that are still open: a chain and a precision.</summary>
/// <param name="Name">What -Verbose says when problems are handed on to it.</param>
/// <param name="Lowest">See <see cref="InverseChain.Lowest"/>.</param>
internal sealed record Escalation(string Name, InverseChain Chain, double Lowest)
{
    /// <summary>Iterations given to a chain that Auto chose for its cheap build: by then, building an elimination would have been quicker.</summary>
    private const int IterationsBeforeFallback = 200;

    /// <summary>See <see cref="LaneRun.Patience"/>. Richardson gets as many steps more as twice the condition number.</summary>
    private const int PatienceInSingles = 15, PatienceInDoubles = 40;

    /// <summary>Past this condition number Richardson crawls, and the bound on the energy norm is loose.</summary>
    private const double WorstCondition = 200;

    /// <summary>The margin on a measured spectrum, which lies inside the true one.</summary>
    private const double SpectrumMargin = 0.05;

    /// <summary>Below this, the squares of residuals near the range of singles, and rounding in doubles usually decides the outcome.</summary>
    private const double LeastToleranceInSingles = 1e-12;

    /// <summary>A block of eight singles takes two to four times as long as one lane, however few are in use.</summary>
    private const int LeastBlockInSingles = 3;

    /// <summary>Whether any process holds an aggregation level of the chain.</summary>
    public bool Aggregates { get; } = Chain.Matrix.Share.Peers.Any(Chain.Levels.Any(level => level.Kind == ChainLevelKind.Aggregation));

    /// <summary>Singles make one run, from zero.</summary>
    public bool InSingles { get; private init; }

    /// <summary>The count of iterations at which a problem is handed on, though it still gains.</summary>
    public int MostIterations { get; private init; } = int.MaxValue;

    public int Patience { get; private init; } = int.MaxValue;

    /// <summary>Of Z·M, where the options need it.</summary>
    public Spectrum? Spectrum { get; private init; }

    /// <summary>The one problem that the chain was made for, if any.</summary>
    private Problem? Only { get; init; }

    /// <summary>All the escalations, in order. A chain is built only when the list is read that far.</summary>
    /// <param name="denser">If given, it is the only other chain: across processes there is no exact factor.</param>
    public static IEnumerable<Escalation> List(InverseChain chain, Problem[] problems, SolveOptions options, Team team, Func<InverseChain>? denser = null)
    {
        int limit = chain.HasFallback && options.Iteration != SolveIteration.Richardson ? IterationsBeforeFallback : int.MaxValue;
        if (SinglesSuit(chain, options))
        {
            yield return new("in single precision", chain, chain.Lowest(team)) { InSingles = true, MostIterations = limit, Patience = PatienceInSingles };
        }

        if (!(chain.HasFallback && options.NeedsSpectrum && chain.Spectrum(team).ConditionNumber > WorstCondition))
        {
            yield return InDoubles("in double precision", chain, options, team) with { MostIterations = limit };
        }

        InverseChain strongest = chain;
        if (denser is not null)
        {
            yield return InDoubles("with a denser chain", strongest = denser(), options, team);
        }
        else if (!chain.IsDirect && !chain.EliminatesAll && IfItFits(() => chain.Fallback(team)) is { } fallback)
        {
            yield return InDoubles("with an elimination chain", strongest = fallback, options, team);
        }

        if (denser is not null || IfItFits(() => chain.Exact(team)) is not { } exact)
        {
            yield return InDoubles("without a limit on slow progress, since an exact factor is too large", strongest, options, team) with { Patience = int.MaxValue };
            yield break;
        }

        if (exact != chain)
        {
            yield return InDoubles("with an exact factor", exact, options, team);
        }

        foreach (Problem problem in problems.Where(problem => problem.IsOpen))
        {
            if (IfItFits(() => Regrounding.At(problem.Loads, exact, team)) is { } grounded)
            {
                yield return InDoubles("with an exact factor that is grounded at the largest load", grounded, options, team) with { Only = problem };
            }
        }
    }

    public static bool SinglesSuit(InverseChain chain, SolveOptions options) =>
        chain.Matrix.Share.RowCount(chain.Matrix.RowCount) >= options.LeastMixedRows
        && options is { NeedsSpectrum: false, Tolerance: >= LeastToleranceInSingles }
        && !chain.Matrix.Share.Peers.Any(!StageSystem.SinglesSuit(chain.Reduction, chain.Root));

    /// <summary>An exact factor starts afresh on what others failed at, since only then is its rounding known.</summary>
    public bool StartsFromAnswer(Problem problem) => problem.Answer is not null && !(Chain.IsDirect && problem.WasTried);

    /// <summary>The problems that this step takes, in groups that share its passes. Those with a first answer go apart from those without.</summary>
    public List<Problem[]> Blocks(Problem[] problems, Team team)
    {
        Problem[] open = Array.FindAll(problems, problem => problem.IsOpen && problem == (Only ?? problem) && !(InSingles && problem.Answer is not null));
        if (Array.Find(open, problem => problem.WasTried) is { } tried)
        {
            team.Verbose(FormattableString.Invariant($"Going on {Name} after {tried.Iterations} iterations."));
        }

        List<Problem[]> blocks = [];
        foreach (bool fromAnswer in (ReadOnlySpan<bool>)[false, true])
        {
            Problem[] alike = Array.FindAll(open, problem => StartsFromAnswer(problem) == fromAnswer);
            for (int first = 0; first < alike.Length; first += blocks[^1].Length)
            {
                int left = alike.Length - first;
                blocks.Add(alike[first..(first + Math.Min(left, !InSingles ? FourLanes.Width : left < LeastBlockInSingles ? 1 : EightSingles.Width))]);
            }
        }

        return blocks;
    }

    public IBlock BlockFor(int lanes, SolveContext context) => (InSingles, lanes) switch
    {
        (true, 1) => Block<OneSingle, OneLane>.Of(context),
        (true, _) => Block<EightSingles, EightLanes>.Of(context),
        (false, 1) => Block<OneLane, OneLane>.Of(context),
        (false, _) => Block<FourLanes, FourLanes>.Of(context),
    };

    private static Escalation InDoubles(string name, InverseChain chain, SolveOptions options, Team team)
    {
        Spectrum? spectrum = !options.NeedsSpectrum ? null : (chain.IsDirect ? Spectrum.Perfect : chain.Spectrum(team)).Widened(SpectrumMargin);
        double slowness = options.Iteration == SolveIteration.Richardson ? 2 * Math.Min(spectrum!.ConditionNumber, WorstCondition) : 0;
        return new(name, chain, chain.Lowest(team)) { Spectrum = spectrum, Patience = PatienceInDoubles + (int)slowness };
    }

    private static InverseChain? IfItFits(Func<InverseChain?> build)
    {
        try
        {
            return build();
        }
        catch (SddmException refusal) when (refusal.Error == SddmError.LimitExceeded)
        {
            return null;
        }
    }
}
