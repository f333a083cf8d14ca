using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>M₀ = D₀ − A₀: the matrix over its scale, rounded to single precision so that its units leave no trace.</summary>
internal static class FirstSplitting
{
    public static double[] Units(WeightedGraph graph, double scale, Team team)
    {
        double[] units = LargeArrays.Uninitialized<double>(graph.RowCount);
        graph.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                units[row] = Precision.Unit(Precision.Single(graph.Diagonal(row) / scale));
            }
        });
        return units;
    }

    /// <param name="laziness">Each row's self-loop, as a multiple of its weights. It adds to both D and A.</param>
    public static void Fill(Splitting level, WeightedGraph graph, double scale, double laziness, Team team)
    {
        level.Reserve(graph.EntryCount);
        level.Offsets[0] = 0;
        graph.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            (RowEntry[] entries, int[] keys) = ([], new int[Splitting.SortKeys]);
            for (int row = from; row < to; row++)
            {
                ReadOnlySpan<int> columns = graph.Neighbours(row);
                ReadOnlySpan<double> weights = graph.WeightsOf(row);
                entries = entries.Length >= columns.Length ? entries : new RowEntry[2 * columns.Length];
                double inverseUnit = 1 / level.Units[row], degree = 0;
                for (int i = 0; i < columns.Length; i++)
                {
                    entries[i] = new RowEntry(columns[i], (float)(Precision.Single(weights[i] / scale) * inverseUnit));
                    degree += entries[i].Value;
                }

                level.Rows[row] = new SplitRow { Loop = laziness * degree * level.Units[row], Excess = Precision.Single(graph.Excess[row] / scale) };
                level.Offsets[row + 1] = graph.Offsets[row + 1];
                level.Finish(row, entries.AsSpan(0, columns.Length), level.Entries.Span.Slice(graph.Offsets[row], columns.Length), degree, keys);
            }
        });
    }
}
