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

    /// <summary>Edges eliminated between deliveries of their updates, which should still be in cache by then.</summary>
    private const int EntriesPerBatch = 1 << 15;

    /// <summary>Below this many edges a batch is not worth sharing out.</summary>
    private const int LeastSharedEntries = 1 << 9;

    private readonly Workspace _workspace;
    private readonly Team _team;
    private readonly LiveGraph _graph;
    private readonly IndependentSets _sets;
    private readonly Mailboxes _mailboxes;
    private readonly Star[] _stars;
    private readonly double _scale;
    private readonly int _seed;
    private readonly SamplingRule _rule;
    private readonly int[] _order;
    private readonly List<int> _levelStarts = [0];

    private EliminationBuilder(WeightedGraph graph, double scale, int seed, SamplingRule rule, Team team, bool[]? isHeld = null)
    {
        (_team, _scale, _seed, _rule, _workspace) = (team, scale, seed, rule, new Workspace(team));
        _order = LargeArrays.Uninitialized<int>(graph.RowCount);
        _stars = new Star[team.Size];
        try
        {
            _graph = new LiveGraph(graph, scale, _workspace);
            _sets = new IndependentSets(_graph, _workspace, isHeld);
            _mailboxes = new Mailboxes(_workspace);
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
    public static ChainStage Build(WeightedGraph graph, double scale, int seed, Team team, int density = 1, Func<WeightedGraph, ChainStage?>? finishCore = null) =>
        Build(graph, scale, seed, Rule(graph.EntryCount, graph.RowCount, density), finishCore, team);

    /// <summary>How to sample a graph of this size.</summary>
    public static SamplingRule Rule(long entries, long rows, int density) =>
        new(Math.Max(density, entries >= DenseDegree * rows ? 2 : 1), ExactDegree, OmittedShare / density / density);

    /// <summary>Eliminates rows that are not held, until at most <paramref name="leftOver"/> of them remain.</summary>
    /// <param name="next">Gets the remaining rows, ascending, and the sampled Schur complement on them.</param>
    public static ChainStage BuildAround(WeightedGraph graph, bool[] isHeld, int leftOver, double scale, int seed, SamplingRule rule, Team team, Func<int[], WeightedGraph, ChainStage> next)
    {
        using var builder = new EliminationBuilder(graph, scale, seed, rule, team, isHeld);
        while (builder._sets.FreeCount > leftOver)
        {
            builder.AddLevel();
        }

        WeightedGraph remainder = builder.Remainder();
        return builder.Finish(next(builder._order[builder._levelStarts[^1]..], remainder));
    }

    /// <summary>A Cholesky factorisation, to six digits, for a small graph.</summary>
    public static ChainStage BuildExact(WeightedGraph graph, double scale, Team team) => Build(graph, scale, 0, SamplingRule.Exact, null, team);

    private static EliminationStage Build(WeightedGraph graph, double scale, int seed, SamplingRule rule, Func<WeightedGraph, ChainStage?>? finishCore, Team team)
    {
        using var builder = new EliminationBuilder(graph, scale, seed, rule, team);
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
        int count = _sets.Choose(_order.AsSpan(first));
        long entries = _sets.LiveEntries * count / LiveCount;
        int batches = (int)(entries / EntriesPerBatch) + 1, parts = entries < LeastSharedEntries || count == 1 ? 1 : _mailboxes.Parts;
        SamplingRule rule = LiveCount <= ExactRows ? SamplingRule.Exact : _rule;
        for (int batch = 0; batch < batches; batch++)
        {
            int from = first + (int)((long)count * batch / batches), to = first + (int)((long)count * (batch + 1) / batches);
            var eliminate = new EliminateJob(this, from, to, parts, rule);
            _team.Run(ref eliminate, parts);
            var deliver = new DeliverJob(this, parts);
            _team.Run(ref deliver, parts);
        }

        _levelStarts.Add(first + count);
        _sets.Survey();
    }

    /// <summary>The sampled Schur complement on the live rows, in ascending order and the matrix's own units.</summary>
    private WeightedGraph Remainder()
    {
        int first = _levelStarts[^1];
        _sets.CopyLiveRows(_order.AsSpan(first));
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

    private readonly struct EliminateJob(EliminationBuilder builder, int from, int to, int parts, SamplingRule rule) : IJob
    {
        public void Execute(int task, int worker) => RowEliminator.Eliminate(
            builder._graph,
            builder._order.AsSpan(Start(task)..Start(task + 1)),
            builder._stars[worker] ??= new Star(builder._workspace),
            rule,
            builder._seed,
            builder._mailboxes.For(task, parts));

        private int Start(int task) => from + (int)((long)(to - from) * task / parts);
    }

    private readonly struct DeliverJob(EliminationBuilder builder, int parts) : IJob
    {
        public void Execute(int task, int worker) => builder._mailboxes.Deliver(task, parts, builder._graph, worker);
    }
}
