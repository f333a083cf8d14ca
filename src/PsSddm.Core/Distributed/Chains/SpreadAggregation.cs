using System.Runtime.CompilerServices;
using PsSddm.Distributed.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Levels.Elimination;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Distributed.Chains;

/// <summary>
/// The levels of <see cref="AggregationBuilder"/> across processes. Each process groups its own rows, as a block does
/// there, and the graph of the groups goes to fewer processes as it shrinks.
/// </summary>
internal sealed class SpreadAggregation(double scale, int leastShare, Team team)
{
    /// <summary>Threads group blocks of at least this many rows. Smaller ones would be too thin to keep a grid regular.</summary>
    private const int LeastBlockRows = 1 << 19, MostBlocks = 8;

    private bool _bottomIsExact = true;

    public ChainStage Build(SpreadGraph graph) =>
        graph.Rows.AnyGhosts() ? BuildLevel(graph, 0, twice: false, Work(graph), graph.Peers.Count)
        : AggregationBuilder.CanHold(graph.Graph) ? AggregationBuilder.Build(graph.Graph, KeyedRandom.DefaultSeed, team)
        : EliminationBuilder.Build(graph.Graph, scale, KeyedRandom.DefaultSeed, team);

    private static double Work(SpreadGraph graph) => graph.Peers.Sum(graph.Graph.EntryCount) + (SpreadGraph.Work(0) * graph.Rows.Owners.Total);

    /// <param name="allowance">The work that one visit to this level was allowed.</param>
    /// <param name="parts">The processes that have its rows.</param>
    private SmoothedStage BuildLevel(SpreadGraph graph, int depth, bool twice, double allowance, int parts)
    {
        (Peers peers, double work) = (graph.Peers, Work(graph));
        team.Progress("Aggregating rows", 1 - Math.Pow(0.25, depth));
        team.Verbose(Invariant($"Level {depth + 1} of aggregation: {graph.Rows.Owners.Total:N0} rows on {parts} of {peers.Count} processes."));
        (int[] groups, int[] blockGroups, int[] blocks) = LevelGraph.Borrow(graph.Graph, 1 / scale, level =>
        {
            level = level.InBlocksOf(Math.Max(LeastBlockRows, level.RowCount / MostBlocks));
            (int[] found, int[] bounds) = AggregationBuilder.Group(level, GridPlan.Shape(level, depth).Coarsening, team);
            return (found, bounds, level.Blocks);
        });

        int count = blockGroups[^1];
        var owners = Ownership.Of(peers, count);
        long firstId = owners.Start;
        bool isLast = owners.Total <= AggregationBuilder.MostExactRows;
        int fewer = isLast ? 1 : (int)Math.Ceiling(work * owners.Total / graph.Rows.Owners.Total / leastShare);
        if (fewer < parts)
        {
            (owners, parts) = (Ownership.Balanced(peers, [.. Enumerable.Repeat(1.0, count)], fewer, depth), fewer);
        }

        SpreadGraph coarse = Contract(graph, graph.Rows.Each(row => groups[row] < count ? firstId + groups[row] : Links.None), owners);
        var next = new HandOverStage
        {
            Links = Links.To(owners, [.. Enumerable.Range(0, count).Select(group => firstId + group)]).WithTargetsFrom(coarse.Rows.First),
            RowCount = coarse.Rows.Count,
            Next = isLast ? EliminationBuilder.BuildExact(coarse.Graph, scale, team) : BuildNext(coarse, work, depth + 1, AggregationBuilder.WorkDecay * allowance, parts),
        };
        twice &= _bottomIsExact;
        double boost = depth == 0 ? AggregationBuilder.FirstBoost : twice ? AggregationBuilder.LowerBoost : 1;
        return new(graph, graph.Graph.KeptDiagonals(team), new(blocks, groups, blockGroups), boost, AggregationBuilder.Polynomial(twice), next);
    }

    private ChainStage BuildNext(SpreadGraph coarse, double workAbove, int depth, double allowance, int parts)
    {
        double work = Work(coarse);
        if (work > AggregationBuilder.Stalled * workAbove)
        {
            _bottomIsExact = false;
            return SpreadElimination.Build(coarse, scale, 1, leastShare, team);
        }

        bool twice = 2 * work <= allowance;
        return BuildLevel(coarse, depth, twice, twice ? allowance / 2 : allowance, parts);
    }

    /// <summary>A row without a group stays at zero, so an edge to it becomes excess.</summary>
    private SpreadGraph Contract(SpreadGraph spread, long[] ids, Ownership owners)
    {
        WeightedGraph graph = spread.Graph;
        double[] excess = [.. graph.Excess];
        graph.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1]; entry++)
                {
                    if (ids[graph.Columns[entry]] == Links.None)
                    {
                        excess[row] += graph.Weights[entry];
                    }
                }
            }
        });
        return (spread with { Graph = graph.WithExcess(excess) }).MovedTo(ids, owners, team).Graph;
    }
}
