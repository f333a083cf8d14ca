using PsSddm.Graphs.Orderings;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;

namespace PsSddm.Chains.Auto;

/// <summary>
/// What a chain costs, from counts alone, so that a choice never depends on the clock or the threads. The unit is about a
/// nanosecond on the two cores that the rates were fitted on.
/// </summary>
/// <param name="Solve">For each right-hand side of a block, to eight digits.</param>
internal readonly record struct ChainCost(double Build, double Solve)
{
    /// <summary>A solve on its own, such as the first, takes this many times as long.</summary>
    private const double Alone = 3;

    /// <summary>An iteration: for each entry that it reads, with a row's vector work counted as entries. An aggregation's entries are read more often.</summary>
    private const double PerRead = 0.27, ReadsPerRow = 4, AggregationReads = 1.8;

    /// <summary>Ordering and counting, for each nonzero of the matrix.</summary>
    private const double OrderingPerNonZero = 70;

    /// <summary>Factoring: for each row, nonzero of the matrix, entry of the factor and operation.</summary>
    private const double FactorPerRow = 150, FactorPerNonZero = 10, FactorPerEntry = 14, FactorPerWork = 1.0 / 35;

    /// <summary>An exact solve with its residual: for each row, nonzero of the matrix and entry of the factor.</summary>
    private const double SolvePerRow = 8, SolvePerNonZero = 0.7, SolvePerEntry = 0.25;

    /// <summary>Past this many rows, the scattered passes of ordering and factoring miss the cache and cost more.</summary>
    private const double CachedRows = 1 << 15, UncachedFactor = 1.4;

    /// <summary>What twice the draws do to an elimination, and what each entry then costs to build.</summary>
    private const double EntriesPerDoubling = 1.45, IterationsPerDoubling = 0.67, DenserPerEntry = 110;

    // Typical costs for each nonzero of the matrix.
    public static ChainCost Diagonal => new(3, 5);

    public static ChainCost Light => new(20, 7);

    public static ChainCost Aggregation => new(25, 13);

    public static ChainCost Elimination => new(110, 22);

    /// <summary>A denser elimination, or a partly exact chain, when it turns out well.</summary>
    public static ChainCost Stronger => new(200, 11);

    /// <summary>Of an elimination that draws this many times as often, from this counted cost of one that draws once.</summary>
    public ChainCost Denser(WeightedGraph graph, ChainStage sparse, int density)
    {
        (double entries, double others) = (Reads(sparse), OtherReads(graph));
        double grown = entries * Math.Pow(EntriesPerDoubling, Math.Log2(density));
        return new(DenserPerEntry * grown, Solve * Math.Pow(IterationsPerDoubling, Math.Log2(density)) * (grown + others) / (entries + others));
    }

    public static double Ordering(WeightedGraph graph) => Uncached(graph) * OrderingPerNonZero * NonZeros(graph);

    /// <summary>Of an exact factor whose order is known.</summary>
    public static ChainCost Exact(WeightedGraph graph, double entries, double work) => new(
        (Uncached(graph) * ((FactorPerRow * graph.RowCount) + (FactorPerNonZero * NonZeros(graph)))) + (FactorPerEntry * entries) + (FactorPerWork * work),
        (SolvePerRow * graph.RowCount) + (SolvePerNonZero * NonZeros(graph)) + (SolvePerEntry * entries));

    /// <summary>The most fill with which an exact factor and its solves could stay within a budget.</summary>
    public static FillLimit MostFill(WeightedGraph graph, double solves, double budget)
    {
        double room = budget - Exact(graph, 0, 0).Total(solves);
        return new(room / FactorPerWork, room / new ChainCost(FactorPerEntry, SolvePerEntry).Total(solves));
    }

    /// <summary>Of a chain that is built, and takes this many iterations.</summary>
    public static ChainCost Counted(WeightedGraph graph, ChainStage stage, int iterations) => new(0, PerRead * iterations * (Reads(stage) + OtherReads(graph)));

    /// <summary>Scales a cost for each nonzero to a graph.</summary>
    public ChainCost For(WeightedGraph graph) => new(Build * NonZeros(graph), Solve * NonZeros(graph));

    public double Total(double solves) => Build + (Solve * (solves - 1 + Alone));

    private static double Reads(ChainStage stage)
    {
        if (stage is AggregationStage { Level: var own, Next: var next })
        {
            // A stencil's second visit is left out, since its entries cost far less than a sweep's.
            return (own is SweptLevel { Polynomial.B: not 0 } ? 2 : 1) * ((AggregationReads * own.NonZeroCount) + (next is null ? 0 : Reads(next)));
        }

        List<ChainLevel> levels = [];
        stage.Describe(levels);
        return levels.Sum(level => level.NonZeroCount);
    }

    /// <summary>Those of the product and the vectors.</summary>
    private static double OtherReads(WeightedGraph graph) => NonZeros(graph) + (ReadsPerRow * graph.RowCount);

    private static double Uncached(WeightedGraph graph) => graph.RowCount > CachedRows ? UncachedFactor : 1;

    private static double NonZeros(WeightedGraph graph) => (double)graph.EntryCount + graph.RowCount;
}
