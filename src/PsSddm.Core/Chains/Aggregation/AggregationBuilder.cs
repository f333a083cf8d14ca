using System.Runtime.CompilerServices;
using PsSddm.Chains.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Aggregation;

/// <summary>Builds aggregation levels for as long as they shrink the graph, and hands what is left to elimination.</summary>
internal sealed unsafe class AggregationBuilder(int seed, Team team)
{
    private static readonly int ExactRows = (int)Tune.Get("BOTTOM", 32);
    private static readonly int Passes = (int)Tune.Get("PASSES", 2), TopPasses = (int)Tune.Get("TOP", 2);
    private static readonly double Peak = Tune.Get("PEAK", 1.4), Root = Peak + Tune.Get("GAP", 0.35), Stalled = Tune.Get("STALL", 0.8), Decay = Tune.Get("DECAY", 0.9), VBoost = Tune.Get("VB", 1);

    public static ChainStage Build(WeightedGraph graph, double scale, int seed, Team team)
    {
        fixed (int* offsets = graph.Offsets, columns = graph.Columns)
        fixed (double* weights = graph.Weights, excess = graph.Excess)
        {
            var top = new LevelGraph(graph.RowCount, offsets, offsets, columns, weights, excess, 1 / scale);
            return new AggregationBuilder(seed, team).BuildLevel(top, 1 / scale, false, top.Work * Tune.Get("BUDGET", 1), TopPasses);
        }
    }

    /// <param name="budget">The most work that one visit to the level above may spend on the next level's own passes.</param>
    private ChainStage BuildLevel(LevelGraph graph, double gain, bool twice, double budget, int passes)
    {
        team.Progress("Aggregating rows", 0);
        Tune.Tick(null);
        using var scratch = new Workspace(team);
        Slab<float> heaviest = scratch.Take<float>(graph.RowCount);
        Smoother smoother = Smoother.Plan(graph, heaviest, team);
        Tune.Tick("plan");
        (int[] groups, int[] blockGroups) = Group(graph, smoother, heaviest, passes);
        Tune.Tick("group");
        team.For(graph.BlockCount, (block, _) => smoother.Fill(graph, block));
        Tune.Tick("fill");
        ChainStage? next = null;
        if (blockGroups[^1] > 0)
        {
            using var workspace = new Workspace(team);
            LevelGraph coarse = Contraction.Contract(graph, groups, blockGroups, workspace);
            Tune.Tick("contract");
            budget *= Decay;
            bool nextTwice = 2 * coarse.Work <= budget;
            next = coarse.RowCount <= ExactRows || coarse.RowCount > Stalled * graph.RowCount
                ? EliminationBuilder.Build(coarse.ToWeightedGraph(team), 1, seed, team)
                : BuildLevel(coarse, nextTwice ? 1 : VBoost, nextTwice, nextTwice ? budget / 2 : budget, Passes);
        }

        double[] excess = new double[twice ? graph.RowCount : 0];
        for (int row = 0; row < excess.Length; row++)
        {
            excess[row] = graph.Rows.Excess(row);
        }

        return new AggregationStage
        {
            Smoother = smoother,
            Groups = groups,
            BlockGroups = blockGroups,
            Gain = gain,
            Polynomial = twice ? (4 * Peak / Root, 4 * Peak / Root / Root) : (1, 0),
            Excess = excess,
            Next = next,
        };
    }

    private (int[] Groups, int[] BlockGroups) Group(LevelGraph graph, Smoother smoother, Slab<float> heaviest, int passes)
    {
        int[] groups = LargeArrays.Uninitialized<int>(graph.RowCount), blockGroups = new int[graph.BlockCount + 1];
        using var workspace = new Workspace(team);
        var groupings = new Grouping[team.Size];
        int largest = 0;
        for (int block = 0; block < graph.BlockCount; block++)
        {
            largest = Math.Max(largest, graph.Blocks[block + 1] - graph.Blocks[block]);
        }

        team.For(graph.BlockCount, (block, worker) =>
        {
            fixed (int* groupOf = groups)
            fixed (double* diagonals = smoother.Inverses)
            {
                blockGroups[block + 1] = (groupings[worker] ??= new(workspace, largest)).Run(graph.Rows, diagonals, heaviest.Pointer, graph.Blocks[block], graph.Blocks[block + 1], passes, groupOf);
            }
        });
        GraphAssembler.Accumulate(blockGroups);
        team.For(graph.BlockCount, [MethodImpl(Compile.Hot)] (block, _) =>
        {
            int first = blockGroups[block], spare = AggregationStage.SpareSlot(blockGroups[^1], block);
            foreach (ref int group in groups.AsSpan(graph.Blocks[block]..graph.Blocks[block + 1]))
            {
                group = group == Grouping.NoGroup ? spare : first + group;
            }
        });
        return (groups, blockGroups);
    }
}
