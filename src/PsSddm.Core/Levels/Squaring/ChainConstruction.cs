using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>Theorem 6.5: split the matrix, then square and sparsify until the diagonal is enough. One object builds one chain.</summary>
/// <param name="edgesPerRow">What a level is expected to hold, which only sizes the tasks.</param>
internal sealed class ChainConstruction(WeightedGraph graph, double scale, double edgesPerRow, Workspace workspace)
{
    /// <summary>Entries in a task: large enough to fill the assembler's buckets, small enough to end together.</summary>
    private const int EntriesPerTask = 1 << 14;

    private const int MostTasks = 256;

    public SplittingAssembler Assembler { get; } = new(graph.RowCount, MostTasks, workspace);

    public double[] Units { get; } = FirstSplitting.Units(graph, scale, workspace.Team);

    /// <summary>What a finished level holds.</summary>
    public static double LevelBytes(double rows, double entries) => (30 * rows) + (9 * entries);

    /// <summary>What the build holds besides: two levels in the making, and the posts between them.</summary>
    public static double ScratchBytes(double rows, double entries) => (200 * rows) + (56 * entries);

    /// <param name="laziness">The self-loop that each row starts with, as a multiple of its weights.</param>
    /// <param name="levelsLeft">Given the levels so far, estimates how many more are needed; zero ends the chain.</param>
    public SquaringStage Run(double laziness, ISquarer squarer, Func<List<SquaringLevel>, int> levelsLeft, RowMerger? merger = null)
    {
        Team team = workspace.Team;
        List<SquaringLevel> levels = [];
        Splitting level = new(Units, team), next = level;
        try
        {
            FirstSplitting.Fill(level, graph, scale, laziness, team);
            while (true)
            {
                levels.Add(SquaringLevel.Of(level, team));
                int left = Math.Min(levelsLeft(levels), SquaringStage.MostLevels - levels.Count);
                if (left <= 0)
                {
                    return new SquaringStage([.. levels], 1 / scale);
                }

                team.Progress("Squaring", (double)levels.Count / (levels.Count + left));
                next = merger?.Find(level, levels[^1]) is { } merge ? new Splitting(merge, team) : new Splitting(level.Units, team);
                Assembler.Resize(next.RowCount, Tasks(level.EntryCount, next.RowCount));
                squarer.Square(level, levels.Count, next);
                level.Dispose();
                level = next;
            }
        }
        finally
        {
            level.Dispose();
            next.Dispose();
        }
    }

    private int Tasks(int entries, int nextRows) => (int)Math.Clamp(Math.Max(entries, 2 * edgesPerRow * nextRows) / EntriesPerTask, 1, MostTasks);
}
