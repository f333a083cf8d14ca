using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>
/// A symmetric matrix as edge weights and each row's excess: M[i,j] = −weight, M[i,i] = excess + Σ|weight|.
/// Every edge is stored in both rows, columns ascend, and there are no zero weights or self-loops. Never modified.
/// </summary>
internal sealed class WeightedGraph(int[] offsets, int[] columns, double[] weights, double[] excess)
{
    /// <summary>Entries, plus rows, in one task of a parallel pass: large enough to hide the cost of claiming it.</summary>
    public const int WorkPerChunk = 1 << 15;

    private int[]? _chunks;
    private Extremes? _weightRange;
    private double[]? _diagonals;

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

    /// <summary>The least weight; infinite if there is no edge.</summary>
    public double Lightest => WeightRange.Lowest;

    public double Heaviest => WeightRange.Highest;

    /// <summary>Whether all edges have one weight, so that a pass need not read them.</summary>
    public bool IsUniform => Lightest == Heaviest;

    private Extremes WeightRange => _weightRange ??= Extremes.Of(Weights.AsSpan(0, EntryCount));

    [MethodImpl(Compile.Inline)]
    public int Degree(int row) => Offsets[row + 1] - Offsets[row];

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> Neighbours(int row) => Columns.AsSpan(Offsets[row], Degree(row));

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<double> WeightsOf(int row) => Weights.AsSpan(Offsets[row], Degree(row));

    [MethodImpl(Compile.Inline)]
    public double Diagonal(int row)
    {
        double sum = 0;
        foreach (double weight in WeightsOf(row))
        {
            sum += Math.Abs(weight);
        }

        return sum + Excess[row];
    }

    public WeightedGraph WithExcess(double[] newExcess) => new(Offsets, Columns, Weights, newExcess) { _chunks = _chunks, _weightRange = _weightRange };

    /// <summary>This graph's entries in other places.</summary>
    public WeightedGraph Rearranged(int[] newOffsets, int[] newColumns, double[] newWeights, double[] newExcess) =>
        new(newOffsets, newColumns, newWeights, newExcess) { _weightRange = WeightRange };

    /// <summary>The graph with every excess that rounding made negative raised to zero, which chains are built for.</summary>
    public WeightedGraph WithoutDeficits(Team team)
    {
        if (Extremes.Of(Excess, RowCount, team).Lowest >= 0)
        {
            return this;
        }

        double[] raised = LargeArrays.Uninitialized<double>(RowCount);
        team.ForRanges(RowCount, RowPartition.RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                raised[row] = Math.Max(0, Excess[row]);
            }
        });
        return WithExcess(raised);
    }

    /// <summary>Finds the least and greatest weight with a team, which the first to ask for them would otherwise do alone.</summary>
    public void MeasureWeights(Team team) => _weightRange ??= Extremes.Of(Weights, EntryCount, team);

    /// <summary>The diagonal in an array that the graph keeps, and nobody may write to.</summary>
    public double[] KeptDiagonals(Team team) => _diagonals ??= Diagonals(team);

    public double[] Diagonals(Team team)
    {
        double[] diagonals = LargeArrays.Uninitialized<double>(RowCount);
        double common = IsUniform ? Math.Abs(Heaviest) : 0;
        ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                diagonals[row] = common > 0 ? (common * Degree(row)) + Excess[row] : Diagonal(row);
            }
        });
        return diagonals;
    }

    /// <summary>Calls <c>body(fromRow, toRow, worker)</c> on every chunk.</summary>
    public void ForChunks(Team team, Action<int, int, int> body) => team.ForRanges(Chunks, body);
}
