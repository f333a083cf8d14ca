using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Graphs.Orderings;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Levels.Cholesky;
using PsSddm.Levels.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Chains.Auto;

/// <summary>Plans a chain for the least cost of its build and its solves: exact, quick, stronger or partly exact.</summary>
internal sealed class AutoBuilder
{
    /// <summary>What exactness may add to the cost, unless only speed is asked for: about 50 ms.</summary>
    private const double Allowance = 5e7;

    /// <summary>From this many solves it pays to count a chain's iterations. The forecast may be off by up to these factors.</summary>
    private const double CountedSolves = 32, Luck = 0.8, BadLuck = 2, AggregationBadLuck = 1.5;

    /// <summary>An ordering may come to nothing, so it may take only this share of the budget. Sparse and small graphs are safe bets.</summary>
    private const double Stake = 0.4, SafeDegree = 3.2, SafeCost = 3e6;

    /// <summary>What a list entry costs an ordering.</summary>
    private const double StepCost = 12;

    /// <summary>A promise, with its measuring and its denser or repeated levels, multiplies an inexact chain's cost by about this.</summary>
    private const double PromiseCost = 3;

    /// <summary>A denser elimination is tried only against a chain that looks this many times worse than hoped. It seldom beats an aggregation.</summary>
    private const double AggregationLead = 1.5, OtherLead = 1.15;

    /// <summary>A partly exact level stops at this degree, and is kept only if it leaves no more than this share of the rows.</summary>
    private const int PartDegree = 16;
    private const double MostKeptShare = 0.25;

    /// <summary>Few graphs of a higher mean degree leave so few rows, unless they have a thin fringe. There the attempt may take only this share of the cost.</summary>
    private const double FringeDegree = 6, FringeShare = 0.1, LongShot = 0.03;

    private readonly SddmReduction _reduction;
    private readonly ChainOptions _options;
    private readonly QuickChain _quick;
    private readonly Team _team;
    private readonly double _solves;

    private AutoBuilder(SddmReduction reduction, ChainOptions options, Team team) =>
        (_reduction, _options, _team, _solves, _quick) = (reduction, options, team, Math.Max(1, options.ExpectedSolves), new(reduction, options.Seed, options.Epsilon is null, team, options.ExpectedSolves));

    private WeightedGraph Graph => _reduction.Graph;

    private double Leeway => _options.FavoursExact ? Allowance : 0;

    private bool Counts => _solves >= CountedSolves && _options.Epsilon is null;

    public static (SddmReduction Reduction, ChainStage Root) Build(SddmReduction reduction, ChainOptions options, Team team) => new AutoBuilder(reduction, options, team).Build();

    private (SddmReduction Reduction, ChainStage Root) Build()
    {
        double forecast = (_quick.Forecast.Total(_solves) * (_options.Epsilon is null ? 1 : PromiseCost)) + Leeway;
        EliminationTree? tree = TryOrder(Counts ? (_quick.Aggregates ? AggregationBadLuck : BadLuck) * forecast : forecast);
        double exact = tree is null ? double.PositiveInfinity : ChainCost.Exact(Graph, tree.Entries, tree.Work).Total(_solves);
        if (exact <= (Counts ? Luck * forecast : forecast) && TryFactor(tree!) is { } factored)
        {
            return factored;
        }

        (SddmReduction Reduction, ChainStage Root) quick = _quick.Build();
        if (!Counts)
        {
            return quick;
        }

        Candidate best = Strengthen(Count(quick, "That chain"), exact - Leeway);
        return (exact < best.Cost.Total(_solves) + Leeway ? TryFactor(tree!) : null) ?? (best.Reduction, best.Root);
    }

    /// <summary>An order with which the exact factor may stay within a budget, or null.</summary>
    private EliminationTree? TryOrder(double budget)
    {
        double ordering = ChainCost.Ordering(Graph);
        double stake = Math.Max(Math.Max(SafeCost, Leeway), (Graph.EntryCount <= SafeDegree * Graph.RowCount ? 1 : Stake) * (budget - Leeway));
        if (ordering > stake)
        {
            return null;
        }

        (double entries, double work) = FillGuess.Of(Graph, _quick.Traits);
        if (ordering + ChainCost.Exact(Graph, entries, work).Total(_solves) > budget || !Factorization.CanHold(Graph))
        {
            return null;
        }

        // The ordering is spent by the time that the choice is made, so it no longer counts.
        FillLimit limit = ChainCost.MostFill(Graph, _solves, budget);
        EliminationTree? tree = CholeskyPattern.TryOrder(Graph, limit with { Steps = stake / StepCost }, _team);
        if (tree is null)
        {
            _team.Verbose("The exact factor would fill in too much.");
        }

        return tree;
    }

    private (SddmReduction Reduction, ChainStage Root)? TryFactor(EliminationTree tree)
    {
        if (CholeskyPattern.TryAnalyse(Graph, tree) is not { } pattern)
        {
            return null;
        }

        _team.Verbose(_options.FavoursExact ? "The exact factor is cheap: choosing Cholesky." : Invariant($"For {_solves:N0} {(_solves == 1 ? "solve" : "solves")} the exact factor costs least: choosing Cholesky."));
        return MethodBuilder.Factor(_reduction, pattern, _team);
    }

    /// <summary>Builds each stronger chain that may repay its build, and returns the best.</summary>
    /// <param name="exact">What an exact factor would cost, which they must beat too.</param>
    private Candidate Strengthen(Candidate best, double exact)
    {
        (bool isMesh, ChainCost stronger) = (_quick.Traits?.IsMeshLike ?? false, ChainCost.Stronger.For(Graph));
        if (best.Root is not EliminationStage)
        {
            Try("An elimination", Luck * ChainCost.Elimination.For(Graph).Total(_solves), () => _quick.Eliminate(1));
        }

        int density = isMesh ? 4 : 2;
        double lead = best.Root is AggregationStage ? AggregationLead : OtherLead;
        Try("A denser elimination", (best.Root is EliminationStage ? best.Cost.Denser(Graph, best.Root, density) : stronger).Total(_solves + Trial.Solves) * lead, () => _quick.Eliminate(density));

        bool hasFringe = _quick.Traits is null or { MeanDegree: <= FringeDegree } or { ThinShare: >= FringeShare };
        if (!isMesh && (hasFringe || ChainCost.Ordering(Graph) <= LongShot * best.Cost.Total(_solves)))
        {
            Try("A partly exact chain", stronger.Total(_solves), TryPartlyExact);
        }

        return best;

        void Try(string name, double hope, Func<(SddmReduction, ChainStage)?> build)
        {
            try
            {
                if (hope < Math.Min(exact, best.Cost.Total(_solves)) && build() is { } chain && Count(chain, name) is var other && other.Cost.Solve < best.Cost.Solve)
                {
                    _team.Verbose("That costs less for each solve: keeping it.");
                    best = other;
                }
            }
            catch (SddmException refusal) when (refusal.Error == SddmError.LimitExceeded)
            {
                _team.Verbose($"{name} would not fit in memory.");
            }
        }
    }

    /// <summary>Exact on the rows of low degree, where there is a small dense core for another kind of level to finish.</summary>
    private (SddmReduction Reduction, ChainStage Root)? TryPartlyExact()
    {
        int[] order = new int[Graph.RowCount];
        int eliminated = new MinimumDegree(Graph.Offsets, Graph.Columns, order.Length).TryOrder(order, FillLimit.None, PartDegree, _team), kept = order.Length - eliminated;
        if (kept == 0 || kept > MostKeptShare * order.Length || !Factorization.CanHold(Graph) || CholeskyPattern.TryAnalyse(Graph, new EliminationTree(Graph, order, eliminated)) is not { } pattern)
        {
            return null;
        }

        CholeskyFactor factor = Factorization.Run(pattern, _reduction.Repaired, _team);
        return (_reduction, new CholeskyStage(factor, _quick.FinishCore(SchurComplement.Of(factor, _reduction.Repaired, _team), 2)));
    }

    private Candidate Count((SddmReduction Reduction, ChainStage Root) chain, string name)
    {
        int iterations = Trial.Iterations(chain.Reduction, chain.Root, _options.Seed, _team);
        _team.Verbose(Invariant($"{name} takes about {iterations} iterations, by a trial."));
        return new(chain.Reduction, chain.Root, ChainCost.Counted(Graph, chain.Root, iterations));
    }

    /// <summary>A chain that is built, and what each solve with it costs.</summary>
    private sealed record Candidate(SddmReduction Reduction, ChainStage Root, ChainCost Cost);
}
