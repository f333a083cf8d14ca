using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels.Elimination;
using PsSddm.Runtime;

namespace PsSddm.Levels.Aggregation;

/// <summary>Builds aggregation levels for as long as they shrink the graph, and hands what is left to elimination.</summary>
internal sealed class AggregationBuilder(int firstRows, int seed, bool forcesGrids, Team team)
{
    /// <summary>A level this small is eliminated exactly.</summary>
    private const int BottomRows = 32;

    /// <summary>So is one up to this size on which aggregation has stalled.</summary>
    public const int MostExactRows = 300;

    /// <summary>A level this small is nearly exact after one visit, and its visits are the serial part of a cycle. Deep in a large chain it may be larger.</summary>
    private readonly int _mostRowsOnce = Math.Clamp(firstRows / 2000, 100, 500);

    /// <summary>Aggregation has stalled when the next level costs more than this share of the present one.</summary>
    public const double Stalled = 0.7;

    /// <summary>A level is visited twice only while its visits together cost less than this to the power of its depth, times the first level.</summary>
    public const double WorkDecay = 0.9;

    /// <summary>
    /// The polynomial t·(a − b·t) rises to Peak and is back at zero at Root. No level's spectrum can then exceed Peak,
    /// so with Root above it the chain is positive definite whatever the groups' quality. A higher peak over-corrects.
    /// </summary>
    private const double Peak = 1.3, Root = Peak + 0.25;

    /// <summary>A grid's level enlarges its correction. Below the first, that must stay under Root / Peak, and only a polynomial brings the spectrum back to Peak.</summary>
    public const double FirstBoost = 1.5, LowerBoost = 1.15;

    /// <summary>The widest ratio of weights that single precision holds with room for their sums.</summary>
    public const double WidestRange = 1e27;

    /// <summary>A sampled elimination has no known bound on its spectrum, so no polynomial may stand above one.</summary>
    private bool _bottomIsExact = true;

    private bool _isBelowGrid;

    public static (double A, double B) Polynomial(bool twice) => twice ? (4 * Peak / Root, 4 * Peak / Root / Root) : (1, 0);

    public static bool CanHold(WeightedGraph graph) => graph.EdgeCount > 0 && graph.Heaviest <= WidestRange * graph.Lightest;

    /// <param name="kept">A chain for the same edges, whose groups are to be used again.</param>
    /// <param name="forcesGrids">Treats every level that can be as a grid, however small or irregular, so that a direct solve can judge those kernels.</param>
    public static ChainStage Build(WeightedGraph graph, int seed, Team team, AggregationStage? kept = null, bool forcesGrids = false) =>
        LevelGraph.Borrow(graph, 1 / graph.Heaviest, top => new AggregationBuilder(graph.RowCount, seed, forcesGrids, team).BuildLevel(top, 1 / graph.Heaviest, false, top.Work, kept));

    /// <param name="allowance">The work that one visit to this level was allowed.</param>
    private AggregationStage BuildLevel(LevelGraph graph, double gain, bool twice, double allowance, AggregationStage? kept)
    {
        GridPlan? grid = GridPlan.TryMake(graph, _isBelowGrid, forcesGrids, team);
        _isBelowGrid = grid is not null;
        Smoother? smoother = grid is null ? Smoother.Of(graph, team) : null;
        (int[] groups, int[] blockGroups, ChainStage? next) = Coarsen(grid?.Graph ?? graph, grid?.Coarsening ?? Coarsening.ForSweeps, allowance, kept);
        twice &= _bottomIsExact;
        (double, double) polynomial = Polynomial(twice);

        // Only the first level's excess is in other units, and that level is never visited twice.
        return new AggregationStage(
            grid is null
                ? new SweptLevel(smoother!, groups, blockGroups, gain, polynomial, twice ? graph.CopyExcess() : [])
                : new StencilLevel(grid.Stencil, grid.Graph.Blocks, groups, blockGroups, gain, polynomial, graph.Depth == 0 ? GridPlan.Dampings : GridPlan.LowerDampings, graph.Depth == 0 ? FirstBoost : twice ? LowerBoost : 1),
            next);
    }

    /// <summary>A level's groups, and the levels below it.</summary>
    private (int[] Groups, int[] BlockGroups, ChainStage? Next) Coarsen(LevelGraph graph, Coarsening coarsening, double allowance, AggregationStage? kept)
    {
        team.Progress("Aggregating rows", 1 - Math.Pow(0.25, graph.Depth));
        kept = kept is not null && kept.Level.Blocks.AsSpan().SequenceEqual(graph.Blocks) ? kept : null;
        (int[] groups, int[] blockGroups) = kept is null ? Group(graph, coarsening, team) : (kept.Level.Groups, kept.Level.BlockGroups);
        return (groups, blockGroups, blockGroups[^1] > 0 ? BuildNext(graph, groups, blockGroups, WorkDecay * allowance, kept?.Next as AggregationStage) : null);
    }

    private ChainStage BuildNext(LevelGraph graph, int[] groups, int[] blockGroups, double allowance, AggregationStage? kept)
    {
        using var workspace = new Workspace(team);
        LevelGraph coarse = Contraction.Contract(graph, groups, blockGroups, workspace);
        if (coarse.RowCount > BottomRows && coarse.Work <= Stalled * graph.Work)
        {
            bool twice = 2 * coarse.Work <= allowance && coarse.RowCount > _mostRowsOnce;
            return BuildLevel(coarse, 1, twice, twice ? allowance / 2 : allowance, kept);
        }

        _bottomIsExact = coarse.RowCount <= MostExactRows;
        WeightedGraph rest = GraphAssembler.Merge(coarse.ToUnsortedGraph(team), team);
        return _bottomIsExact ? EliminationBuilder.BuildExact(rest, 1, team) : EliminationBuilder.Build(rest, 1, seed, team);
    }

    public static (int[] Groups, int[] BlockGroups) Group(LevelGraph graph, Coarsening coarsening, Team team)
    {
        using var workspace = new Workspace(team);
        int[] groups = LargeArrays.Uninitialized<int>(graph.RowCount), blockGroups = new int[graph.BlockCount + 1];
        var groupings = new Grouping[team.Size];
        team.For(graph.BlockCount, (block, worker) => blockGroups[block + 1] = (groupings[worker] ??= new(workspace, graph.LargestBlock)).Run(graph, block, coarsening, groups));
        RowPartition.Accumulate(blockGroups);
        team.For(graph.BlockCount, [MethodImpl(Compile.Hot)] (block, _) =>
        {
            int first = blockGroups[block], spare = GroupedLevel.SpareSlot(blockGroups[^1], block);
            foreach (ref int group in groups.AsSpan(graph.Blocks[block]..graph.Blocks[block + 1]))
            {
                group = group == Grouping.NoGroup ? spare : first + group;
            }
        });
        return (groups, blockGroups);
    }
}
