using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Elimination;
using PsSddm.Runtime;

namespace PsSddm.Levels.Elimination;

/// <summary>
/// Approximate Gaussian elimination (Kyng and Sachdeva, 2016), an independent set of rows a level.
/// </summary>
internal sealed class EliminationBuilder : IDisposable
{
    /// <summary>The last rows are eliminated exactly: a dense Cholesky factorisation that never subtracts.</summary>
    private const int ExactRows = 32;

    /// <summary>A triangle has no more edges than the star that it replaces.</summary>
    private const int ExactDegree = 3;

    /// <summary>From this mean degree a graph has cliques, whose edges must count twice to sample well; elsewhere that only adds fill.</summary>
    private const int DenseDegree = 40;

    /// <summary>See <see cref="SamplingRule.OmittedShare"/>. Higher gives a smaller factor and more iterations.</summary>
    private const double OmittedShare = 0.04;

    /// <summary>The remaining rows are a core, which costs most of the fill, from this mean degree and this size.</summary>
    private const long CoreDegree = 36, LeastCoreRows = 2048;

    private readonly Workspace _workspace;
    private readonly Team _team;
    private readonly LiveGraph _graph;
    private readonly IndependentSets _sets;
    private readonly Mailboxes<RowUpdate> _mailboxes;
    private readonly Star[] _stars;
    private readonly double _scale;
    private readonly int _seed;
    private readonly SamplingRule _rule;
    private readonly int[] _order;
    private readonly List<int> _levelStarts = [0];

    private EliminationBuilder(WeightedGraph graph, double scale, int seed, SamplingRule rule, Team team, bool[]? isHeld = null, Thinning? thinning = null)
    {
        (_team, _scale, _seed, _rule, _workspace) = (team, scale, seed, rule, new Workspace(team));
        _order = LargeArrays.Uninitialized<int>(graph.RowCount);
        _stars = new Star[team.Size];
        try
        {
            _graph = new LiveGraph(graph, scale, _workspace, thinning);
            _sets = new IndependentSets(_graph, _workspace, isHeld);
            _mailboxes = new(_workspace, graph.RowCount);
        }
        catch
        {
            _workspace.Dispose();
            throw;
        }
    }

    private int LiveCount => _sets.LiveCount;

    /// <param name="scale">The unit of the weights, such as the largest.</param>
    /// <param name="density">1 for the fastest chain; each doubling gives a closer and larger one.</param>
    /// <param name="finishCore">Offered the remaining rows once, if they grow dense. It may return a stage for them.</param>
    /// <param name="mayThin">Whether light edges may be sampled first, which a rare graph defeats: see <see cref="Backbone"/>.</param>
    public static ChainStage Build(WeightedGraph graph, double scale, int seed, Team team, int density = 1, Func<WeightedGraph, ChainStage?>? finishCore = null, bool mayThin = false) =>
        Build(graph, scale, seed, Rule(graph.EntryCount, graph.RowCount, density), finishCore, mayThin ? Backbone.Thin(graph, seed, team) : null, team);

    /// <summary>How to sample a graph of this size.</summary>
    public static SamplingRule Rule(long entries, long rows, int density) =>
        new(Math.Max(density, entries >= DenseDegree * rows ? 2 : 1), ExactDegree, OmittedShare / density / density);

    /// <summary>Eliminates rows that are not held, until at most <paramref name="leftOver"/> of them remain.</summary>
    /// <param name="next">Gets the remaining rows, ascending, and the sampled Schur complement on them.</param>
    public static ChainStage BuildAround(WeightedGraph graph, bool[] isHeld, int leftOver, double scale, int seed, SamplingRule rule, bool mayThin, Team team, Func<int[], WeightedGraph, ChainStage> next)
    {
        using var builder = new EliminationBuilder(graph, scale, seed, rule, team, isHeld, mayThin ? Backbone.Thin(graph, seed, team) : null);
        while (builder._sets.FreeCount > leftOver)
        {
            builder.AddLevel();
        }

        WeightedGraph remainder = builder.Remainder();
        return builder.Finish(next(builder._order[builder._levelStarts[^1]..], remainder));
    }

    /// <summary>A Cholesky factorisation, to six digits, for a small graph.</summary>
    public static ChainStage BuildExact(WeightedGraph graph, double scale, Team team) => Build(graph, scale, 0, SamplingRule.Exact, null, null, team);

    private static EliminationStage Build(WeightedGraph graph, double scale, int seed, SamplingRule rule, Func<WeightedGraph, ChainStage?>? finishCore, Thinning? thinning, Team team)
    {
        using var builder = new EliminationBuilder(graph, scale, seed, rule, team, thinning: thinning);
        while (builder.LiveCount > 0)
        {
            builder.AddLevel();
            if (finishCore is not null && builder.LiveCount >= LeastCoreRows && builder._sets.LiveEntries >= CoreDegree * builder.LiveCount)
            {
                if (finishCore(builder.Remainder()) is { } core)
                {
                    return builder.Finish(core);
                }

                finishCore = null;
            }
        }

        return builder.Finish(null);
    }

    /// <summary>Eliminates an independent set of rows of low degree.</summary>
    private void AddLevel()
    {
        int first = _levelStarts[^1];
        _team.Progress("Eliminating rows", Math.Pow((double)first / _order.Length, 4));
        _sets.BeginLevel();
        SamplingRule rule = LiveCount <= ExactRows ? SamplingRule.Exact : _rule;
        for (int turn = 0, parts = _mailboxes.Begin(_sets.StripeCount); turn < _sets.TurnCount; turn++)
        {
            var eliminate = new EliminateJob(this, turn, _sets.StripeCount / parts, rule);
            _team.Run(ref eliminate, parts);
            var deliver = new DeliverJob(this);
            _team.Run(ref deliver, parts);
        }

        _levelStarts.Add(first + _sets.EndLevel(_order, first));
    }

    /// <summary>The sampled Schur complement on the live rows, in ascending order and the matrix's own units.</summary>
    private WeightedGraph Remainder()
    {
        int first = _levelStarts[^1];
        _sets.LiveRows.CopyTo(_order.AsSpan(first));
        return GraphAssembler.Merge(RemainingGraph.Extract(_graph, _order, first, _scale, _team), _team);
    }

    /// <summary>Ends the build. <paramref name="next"/> is a stage for the current <see cref="Remainder"/>, if any rows are left.</summary>
    private EliminationStage Finish(ChainStage? next)
    {
        using var factor = new Factor(_graph, _order, [.. _levelStarts], _scale, _team);
        _workspace.Dispose();
        return new EliminationStage(factor.Places, factor.ToTriangles(), next);
    }

    public void Dispose() => _workspace.Dispose();

    private readonly struct EliminateJob(EliminationBuilder builder, int turn, int stripes, SamplingRule rule) : IJob
    {
        public void Execute(int task, int worker)
        {
            var eliminator = new RowEliminator(builder._graph, builder._stars[worker] ??= new Star(builder._workspace), rule, builder._seed, builder._mailboxes.Open(worker));
            builder._sets.TakeTurn(turn, task * stripes, stripes, ref eliminator);
            builder._mailboxes.Post(task, worker);
        }
    }

    private readonly struct DeliverJob(EliminationBuilder builder) : IJob
    {
        public void Execute(int task, int worker) => builder._mailboxes.Deliver(task, new Updater(builder._graph, worker));
    }

    private readonly struct Updater(LiveGraph graph, int worker) : IReader<RowUpdate>
    {
        public void Read(ReadOnlySpan<RowUpdate> letters) => graph.Apply(letters, worker);
    }
}
