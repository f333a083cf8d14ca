using PsSddm.Kernels.Aggregation;
using PsSddm.Kernels.Stencils;
using PsSddm.Runtime;

namespace PsSddm.Levels.Aggregation;

/// <summary>How a level that is a grid is smoothed, cut up and coarsened.</summary>
/// <param name="Graph">The level, in blocks of whole planes.</param>
internal sealed record GridPlan(Stencil Stencil, LevelGraph Graph, Coarsening Coarsening)
{
    /// <summary>Smaller levels are swept. Those below a grid are visited so often that even a few tiles gain.</summary>
    private const int LeastRows = 1 << 13, LeastLowerRows = 1 << 7;

    /// <summary>The places that a stencil may hold for each entry, before its zeros cost more than column numbers. Lower levels stay in cache.</summary>
    private const double FirstPadding = 2, LowerPadding = 4;

    /// <summary>A diagonal entry below this many of its row's heaviest edge is that of a plane, or of planes that are weakly tied.</summary>
    private const double FlatRivals = 4.5;

    /// <summary>Blocks are thickened until there are about this many, or until they have these rows.</summary>
    private const int MostBlocks = 128, LeastBlockRows = 1 << 11;

    /// <summary>The first level's Jacobi steps. Odd counts need more iterations than the even one below.</summary>
    public static double[] Dampings { get; } = Chebyshev(4, 0.22);

    /// <summary>On lower levels more steps gain nothing, and each is a wait for all workers.</summary>
    public static double[] LowerDampings { get; } = Chebyshev(2, 0.35);

    /// <summary>Null if the level is no grid.</summary>
    public static GridPlan? TryMake(LevelGraph graph, bool isBelowGrid, bool isForced, Team team)
    {
        double mostPadding = isForced ? double.MaxValue : graph.Depth == 0 ? FirstPadding : LowerPadding;
        if ((graph.RowCount < (isBelowGrid ? LeastLowerRows : LeastRows) && !isForced) || StencilBuilder.TryBuild(graph, mostPadding, team) is not { } stencil)
        {
            return null;
        }

        (int stride, Coarsening coarsening) = Shape(graph, graph.Depth);

        // A block is as thick as some groups, so that its cuts break none.
        long slab = (long)stride * (coarsening.Bounds.Length > 3 ? 4 : 2);
        return new(stencil, graph.InBlocksOf(slab * Math.Max(1, Math.Max(LeastBlockRows, graph.RowCount / MostBlocks) / slab)), coarsening);
    }

    /// <summary>The distance to the next plane, and the groups that suit a level with this smoothing.</summary>
    public static (int Stride, Coarsening Coarsening) Shape(LevelGraph graph, int depth)
    {
        (int stride, double rivals) = TypicalRow(graph);
        Coarsening coarsening = rivals >= FlatRivals && (graph.IsUniform || depth > 0) ? Coarsening.ByEight : depth == 0 ? Coarsening.BySixteen : Coarsening.ByFour;
        return (stride, coarsening with { LeastRivals = (float)rivals });
    }

    /// <summary>
    /// One over the roots of the polynomial that best damps the eigenvalues of D⁻¹M from <paramref name="lowest"/> to 2. The
    /// groups take the rest. The product of the steps is below 1 in size on all of (0, 2].
    /// </summary>
    private static double[] Chebyshev(int steps, double lowest) => [.. Enumerable.Range(0, steps).Select(k => 2 / (2 + lowest + ((2 - lowest) * Math.Cos(Math.PI * (k + 0.5) / steps))))];

    /// <summary>Medians of some rows: the distance to the next plane (or line), and the diagonal over the heaviest edge.</summary>
    private static (int Stride, double Rivals) TypicalRow(LevelGraph level)
    {
        const int Samples = 63;
        LevelGraph.View graph = level.Rows;
        (int[] strides, double[] rivals) = (new int[Samples], new double[Samples]);
        for (int sample = 0; sample < Samples; sample++)
        {
            int row = new KeyedRandom(0, 0, sample).NextInt(level.RowCount), reach = 1;
            (double sum, double heaviest) = (0, double.Epsilon);
            for (nint entry = graph.Start(row); entry < graph.End(row); entry++)
            {
                reach = Math.Max(reach, Math.Abs(graph.Column(entry) - row));
                (sum, heaviest) = (sum + graph.Weight(entry), Math.Max(heaviest, graph.Weight(entry)));
            }

            // A row with diagonal neighbours has several in the next plane, around the one straight across.
            (long total, int count) = (0, 0);
            for (nint entry = graph.Start(row); entry < graph.End(row); entry++)
            {
                int distance = Math.Abs(graph.Column(entry) - row);
                (total, count) = distance > reach / 2 ? (total + distance, count + 1) : (total, count);
            }

            (strides[sample], rivals[sample]) = (count > 0 ? (int)(total / count) : 1, sum / heaviest);
        }

        Array.Sort(strides);
        Array.Sort(rivals);
        return (strides[Samples / 2], rivals[Samples / 2]);
    }
}
