using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>An edge between blocks, seen from one end. One from a row to itself is extra diagonal that damps that row.</summary>
internal readonly record struct CrossEntry(int Row, int Column, float Weight);

/// <summary>
/// A level's matrix, laid out for Gauss–Seidel inside each block and Jacobi between blocks. An edge inside a block is
/// stored once, in its later row, and one visit to it serves both of its ends.
/// </summary>
/// <param name="Blocks">Row boundaries of the blocks.</param>
/// <param name="Offsets">Each row's first entry in <paramref name="Lower"/>.</param>
/// <param name="CrossOffsets">Each block's first entry in <paramref name="Cross"/>.</param>
/// <param name="Inverses">One over each row's diagonal with its damping.</param>
internal sealed unsafe record Smoother(int[] Blocks, int[] Offsets, RowEntry[] Lower, int[] CrossOffsets, CrossEntry[] Cross, double[] Inverses)
{
    /// <summary>Jacobi needs damping once the edges that leave a block carry more than this share of a row's diagonal.</summary>
    private const double UndampedShare = 0.4;

    /// <summary>Damping for each unit of weight beyond that share. It gives a row with no other edges the usual factor of 2/3.</summary>
    private const double Damping = 0.5 / (1 - UndampedShare);

    private int[]? _borderOffsets;

    public int RowCount => Inverses.Length;

    public int BlockCount => Blocks.Length - 1;

    public long NonZeroCount => (2L * Lower.Length) + Cross.Length + RowCount;

    public long Bytes => (12L * RowCount) + (8L * Lower.Length) + (12L * Cross.Length) + (8L * Blocks.Length);

    /// <summary>Runs of <see cref="Cross"/> with one row, before each block and then in all.</summary>
    public int[] BorderOffsets => _borderOffsets ??= CountBorders();

    public static Smoother Of(LevelGraph graph, Team team)
    {
        int[] offsets = LargeArrays.Uninitialized<int>(graph.RowCount + 1), lowerOffsets = new int[graph.BlockCount + 1], crossOffsets = new int[graph.BlockCount + 1];
        double[] diagonals = LargeArrays.Uninitialized<double>(graph.RowCount);
        team.For(graph.BlockCount, (block, _) => (lowerOffsets[block + 1], crossOffsets[block + 1]) = Count(graph, block, diagonals));
        for (int block = 0; block < graph.BlockCount; block++)
        {
            lowerOffsets[block + 1] += lowerOffsets[block];
            crossOffsets[block + 1] = checked(crossOffsets[block + 1] + crossOffsets[block]);
            offsets[graph.Blocks[block + 1]] = lowerOffsets[block + 1];
        }

        offsets[0] = 0;
        var smoother = new Smoother(graph.Blocks, offsets, LargeArrays.Uninitialized<RowEntry>(lowerOffsets[^1]), crossOffsets, LargeArrays.Uninitialized<CrossEntry>(crossOffsets[^1]), diagonals);
        team.For(graph.BlockCount, (block, _) => smoother.Fill(graph, block));
        return smoother;
    }

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<CrossEntry> CrossOf(int block) => Cross.AsSpan(CrossOffsets[block], CrossOffsets[block + 1] - CrossOffsets[block]);

    /// <summary>Until now <see cref="Inverses"/> holds the plain diagonal.</summary>
    [MethodImpl(Compile.Hot)]
    private void Fill(LevelGraph level, int block)
    {
        LevelGraph.View graph = level.Rows;
        int from = Blocks[block], to = Blocks[block + 1], crossAt = CrossOffsets[block];
        nint lowerAt = Offsets[from], lowerEnd = Offsets[to];
        fixed (RowEntry* lower = Lower)
        {
            for (int row = from; row < to; row++)
            {
                double crossing = 0;
                Offsets[row] = (int)lowerAt;
                for (nint entry = graph.Start(row), end = graph.End(row); entry < end; entry++)
                {
                    int column = graph.Column(entry);
                    if ((uint)(column - from) >= (uint)(to - from))
                    {
                        Cross[crossAt++] = new CrossEntry(row, column, graph.Weight(entry));
                        crossing += graph.Weight(entry);
                    }
                    else if (lowerAt < lowerEnd)
                    {
                        lower[lowerAt] = new RowEntry(column, graph.Weight(entry));
                        lowerAt += column < row ? 1 : 0;
                    }
                }

                double diagonal = Inverses[row];
                if (crossing > UndampedShare * diagonal)
                {
                    float extra = (float)(Damping * (crossing - (UndampedShare * diagonal)));
                    Cross[crossAt++] = new CrossEntry(row, row, extra);
                    diagonal += extra;
                }

                Inverses[row] = diagonal > 0 ? 1 / diagonal : 0;
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private int[] CountBorders()
    {
        int[] offsets = new int[Blocks.Length];
        for (int block = 0, count = 0, row = -1; block < BlockCount; offsets[++block] = count)
        {
            foreach (CrossEntry entry in CrossOf(block))
            {
                count += entry.Row != row ? 1 : 0;
                row = entry.Row;
            }
        }

        return offsets;
    }

    [MethodImpl(Compile.Hot)]
    private static (int Lower, int Cross) Count(LevelGraph level, int block, double[] diagonals)
    {
        LevelGraph.View graph = level.Rows;
        int from = level.Blocks[block], to = level.Blocks[block + 1], lower = 0, cross = 0;
        for (int row = from; row < to; row++)
        {
            double sum = 0, crossing = 0;
            for (nint entry = graph.Start(row), end = graph.End(row); entry < end; entry++)
            {
                uint place = (uint)(graph.Column(entry) - from);
                sum += graph.Weight(entry);
                lower += place < (uint)(row - from) ? 1 : 0;
                if (place >= (uint)(to - from))
                {
                    crossing += graph.Weight(entry);
                    cross++;
                }
            }

            diagonals[row] = sum += graph.Excess(row);
            cross += crossing > UndampedShare * sum ? 1 : 0;
        }

        return (lower, cross);
    }
}
