using System.Numerics;
using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>
/// The graph of one aggregation level while it is being built, cut into blocks of consecutive rows. It reads the first
/// level straight from the matrix, and allows gaps between rows so that blocks can write the next level side by side.
/// </summary>
internal sealed unsafe class LevelGraph
{
    /// <summary>Entries plus rows below which a block is not worth a task of its own.</summary>
    private const int LeastBlockWork = 1 << 13;

    /// <summary>Edges between blocks cost more and are smoothed less well. So a chain has few blocks until they hold this work, and beyond many their count grows as its root.</summary>
    private const int FewBlocks = 8, ManyBlocks = 32, UsualBlockWork = 200_000;

    /// <summary>Deep levels are visited many times a cycle, and many cuts cost no iterations there.</summary>
    private const int LeastDeepLevel = 2;

    private readonly double _firstWork;

    /// <param name="offsets">Running totals of the rows' lengths.</param>
    /// <param name="starts">Each row's first entry.</param>
    /// <param name="factor">Multiplies every weight and excess.</param>
    /// <param name="finer">Null for a first level.</param>
    public LevelGraph(int rows, int* offsets, int* starts, int* columns, double* weights, double* excess, double factor, LevelGraph? finer, bool isUniform = false)
    {
        (RowCount, Depth, IsUniform, _firstWork) = (rows, finer?.Depth + 1 ?? 0, isUniform, finer?._firstWork ?? ((double)offsets[rows] + rows));
        Rows = new View(offsets, starts, columns, weights, isUniform ? 0 : -1, excess, factor);
        Blocks = Cut();
    }

    /// <summary>Levels above this one.</summary>
    public int Depth { get; }

    public int LargestBlock => Enumerable.Range(0, BlockCount).Max(block => Blocks[block + 1] - Blocks[block]);

    public int MostBlockEntries => Enumerable.Range(0, BlockCount).Max(block => Rows.Offsets[Blocks[block + 1]] - Rows.Offsets[Blocks[block]]);

    /// <summary>Whether all weights are known to be equal.</summary>
    public bool IsUniform { get; }

    public int RowCount { get; }

    public int EntryCount => Rows.Offsets[RowCount];

    /// <summary>What a pass over this level costs, in entries.</summary>
    public double Work => EntryCount + (4.0 * RowCount);

    /// <summary>Row boundaries of the blocks.</summary>
    public int[] Blocks { get; private set; }

    public int BlockCount => Blocks.Length - 1;

    public View Rows { get; }

    /// <summary>Whether the graph is large enough to be cut up, and so needs its rows in a local order.</summary>
    public static bool HasBlocks(WeightedGraph graph) => (double)graph.EntryCount + graph.RowCount >= 2 * LeastBlockWork;

    /// <summary>Lends a matrix's graph as a first level, which is valid only inside <paramref name="use"/>.</summary>
    public static TResult Borrow<TResult>(WeightedGraph graph, double factor, Func<LevelGraph, TResult> use)
    {
        fixed (int* offsets = graph.Offsets, columns = graph.Columns)
        fixed (double* weights = graph.Weights, excess = graph.Excess)
        {
            return use(new LevelGraph(graph.RowCount, offsets, offsets, columns, weights, excess, factor, finer: null, graph.IsUniform));
        }
    }

    /// <summary>The same graph in blocks of one size.</summary>
    public LevelGraph InBlocksOf(long rows)
    {
        var copy = (LevelGraph)MemberwiseClone();
        copy.Blocks = [.. Enumerable.Range(0, (int)Math.Max(1, (RowCount + (rows / 2)) / rows)).Select(block => (int)(block * rows)), RowCount];
        return copy;
    }

    public double[] CopyExcess() => new Span<double>(Rows.UnscaledExcess, RowCount).ToArray();

    public WeightedGraph ToUnsortedGraph(Team team)
    {
        var graph = new WeightedGraph(new Span<int>(Rows.Offsets, RowCount + 1).ToArray(), new int[EntryCount], new double[EntryCount], new double[RowCount]);
        graph.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            View rows = Rows;
            for (int row = from; row < to; row++)
            {
                graph.Excess[row] = rows.Excess(row);
                for (nint entry = rows.Start(row), at = graph.Offsets[row]; entry < rows.End(row); entry++, at++)
                {
                    (graph.Columns[at], graph.Weights[at]) = (rows.Column(entry), rows.Weight(entry));
                }
            }
        });
        return graph;
    }

    private int[] Cut()
    {
        double work = (double)EntryCount + RowCount;
        (int leastWork, double usual) = Depth < LeastDeepLevel ? (LeastBlockWork, Math.Clamp(_firstWork / UsualBlockWork, FewBlocks, ManyBlocks)) : (LeastBlockWork / 2, ManyBlocks);
        int count = 1 << BitOperations.Log2((uint)Math.Clamp(work / leastWork, 1, work < ManyBlocks * UsualBlockWork ? usual : Math.Sqrt(ManyBlocks * work / UsualBlockWork)));

        // The cuts move by a quarter of a block from level to level, so that a heavy edge across one can join later.
        int[] quarters = RowPartition.IntoParts(new ReadOnlySpan<int>(Rows.Offsets, RowCount + 1), RowCount, 4 * count);
        int shift = Depth < 2 ? 0 : 1 - (2 * (Depth % 2));
        return [0, .. Enumerable.Range(1, count - 1).Select(block => quarters[(4 * block) + shift]), RowCount];
    }

    /// <param name="weightMask">Zero reads the first weight for all, which spares two thirds of the traffic where they are equal.</param>
    internal readonly struct View(int* offsets, int* starts, int* columns, double* weights, nint weightMask, double* excess, double factor)
    {
        public int* Offsets => offsets;

        public double* UnscaledExcess => excess;

        [MethodImpl(Compile.Inline)]
        public nint Start(nint row) => starts[row];

        [MethodImpl(Compile.Inline)]
        public nint End(nint row) => starts[row] + offsets[row + 1] - offsets[row];

        [MethodImpl(Compile.Inline)]
        public int Column(nint entry) => columns[entry];

        /// <summary>Rounded as the chain stores it, which also keeps the user's units from breaking ties.</summary>
        [MethodImpl(Compile.Inline)]
        public float Weight(nint entry) => (float)(factor * weights[entry & weightMask]);

        [MethodImpl(Compile.Inline)]
        public double Excess(nint row) => factor * excess[row];
    }
}
