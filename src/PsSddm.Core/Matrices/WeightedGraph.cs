using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>
/// A symmetric matrix as edge weights and each row's excess: M[i,j] = −weight, M[i,i] = excess + Σ|weight|.
/// Every edge is stored in both rows, columns ascend, and there are no zero weights or self-loops. Never modified.
/// </summary>
internal sealed class WeightedGraph(int[] offsets, int[] columns, double[] weights, double[] excess)
{
    /// <summary>Entries, plus rows, in one task of a parallel pass: large enough to hide the cost of claiming it.</summary>
    private const int WorkPerChunk = 1 << 15;

    private int[]? _chunks;

    public int[] Offsets { get; } = offsets;

    public int[] Columns { get; } = columns;

    public double[] Weights { get; } = weights;

    public double[] Excess { get; } = excess;

    public int RowCount => Excess.Length;

    /// <summary>Stored off-diagonal entries: twice the edges.</summary>
    public int EntryCount => Offsets[RowCount];

    public int EdgeCount => EntryCount / 2;

    /// <summary>Row boundaries of tasks of about equal work. They depend on the graph alone, so sums over them are reproducible.</summary>
    public int[] Chunks => _chunks ??= RowPartition.ByWork(Offsets, RowCount, WorkPerChunk);

    public int Degree(int row) => Offsets[row + 1] - Offsets[row];

    public ReadOnlySpan<int> Neighbours(int row) => Columns.AsSpan(Offsets[row], Degree(row));

    public ReadOnlySpan<double> WeightsOf(int row) => Weights.AsSpan(Offsets[row], Degree(row));

    public double Diagonal(int row)
    {
        double sum = 0;
        foreach (double weight in WeightsOf(row))
        {
            sum += Math.Abs(weight);
        }

        return sum + Excess[row];
    }

    public WeightedGraph WithExcess(double[] newExcess) => new(Offsets, Columns, Weights, newExcess) { _chunks = _chunks };

    /// <summary>Calls <c>body(fromRow, toRow, worker)</c> on every chunk.</summary>
    public void ForChunks(Team team, Action<int, int, int> body)
    {
        int[] chunks = Chunks;
        team.For(chunks.Length - 1, (task, worker) => body(chunks[task], chunks[task + 1], worker));
    }
}
