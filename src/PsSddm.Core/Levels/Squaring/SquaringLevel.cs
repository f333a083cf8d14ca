using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>
/// One finished level M = D − A, in the form that the sweeps want. With u the row's unit,
/// ((I + D⁻¹A)·x)[r] = Norms[r] · (Owns[r]·x[r] + Σ Weights[r, c]·x[c]).
/// </summary>
/// <param name="Units">u, a power of two near each row's diagonal entry. Levels share it until rows merge.</param>
/// <param name="Merge">How these rows were made from those of the level before, or null if they are the same.</param>
/// <param name="Weights">The entries of A off the diagonal, over u.</param>
/// <param name="Norms">u/D, or zero for an empty row.</param>
/// <param name="Owns">(D + Y)/u.</param>
/// <param name="Excess">X, which only measurements read.</param>
/// <param name="NonZeroCount">Of A's entries off the diagonal, and D.</param>
internal sealed record SquaringLevel(double[] Units, RowMerge? Merge, SlicedRows Weights, double[] Norms, double[] Owns, double[] Excess, long NonZeroCount)
{
    /// <summary>Entries in a task of a sweep: large enough to hide the cost of claiming it, small enough to end together.</summary>
    private const int WorkPerTask = 1 << 14;

    public int RowCount => Units.Length;

    public long Bytes => Weights.Bytes + (3L * sizeof(double) * RowCount) + (Merge is null ? 0 : Merge.Bytes + (sizeof(double) * (long)RowCount));

    public static SquaringLevel Of(Splitting split, Team team)
    {
        int rows = split.RowCount;
        double[] norms = LargeArrays.Uninitialized<double>(rows), owns = LargeArrays.Uninitialized<double>(rows), excess = LargeArrays.Uninitialized<double>(rows);
        team.ForRanges(rows, 1 << 12, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                (SplitRow own, double unit) = (split.Rows[row], split.Units[row]);
                (norms[row], excess[row]) = (unit * own.InverseDiagonal, own.Excess);
                owns[row] = norms[row] > 0 ? (1 / norms[row]) + (own.Loop / unit) : 0;
            }
        });
        SlicedRows weights = SlicedRows.Build(split.Offsets, split.Entries, rows, RowPartition.ByWork(split.Offsets.Span, rows, WorkPerTask), team);
        return new SquaringLevel(split.Units, split.Merge, weights, norms, owns, excess, (long)split.EntryCount + rows);
    }

    public static SquaringLevel Load(IArrayReader reader, double[] units, RowMerge? merge)
    {
        int rows = units.Length;
        var level = new SquaringLevel(
            units,
            merge,
            SlicedRows.Load(reader, rows, rows),
            reader.ReadFinite(rows, "inverse diagonal entries"),
            reader.ReadFinite(rows, "self-loops"),
            reader.ReadFinite(rows, "row sums"),
            reader.ReadValue<long>());
        reader.Require(level.NonZeroCount >= rows && level.NonZeroCount <= level.Bytes, "a level's count of nonzeros");
        return level;
    }

    public void Save(IArrayWriter writer)
    {
        Weights.Save(writer);
        writer.Write<double>(Norms);
        writer.Write<double>(Owns);
        writer.Write<double>(Excess);
        writer.WriteValue(NonZeroCount);
    }

    /// <summary>D.</summary>
    public double[] Diagonal() => [.. Enumerable.Range(0, RowCount).Select(DiagonalOf)];

    [MethodImpl(Compile.Inline)]
    public double DiagonalOf(int row) => Norms[row] > 0 ? Units[row] / Norms[row] : 0;

    /// <summary>M.</summary>
    public WeightedGraph Graph(Team team)
    {
        var lists = new EdgeList[Weights.TaskCount];
        team.For(lists.Length, (task, _) =>
        {
            EdgeList edges = lists[task] = new EdgeList();
            Weights.ForEntries(task, (row, entry) =>
            {
                if (Splitting.Owns(row, -Units[row], entry.Column, -Units[entry.Column]))
                {
                    edges.Add(row, entry.Column, Units[row] * entry.Value);
                }
            });
        });
        return GraphAssembler.Assemble(lists, Excess, team);
    }
}
