using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Sampling;

/// <summary>Rows as points in eight dimensions, one for each of eight random vectors.</summary>
internal static class Points
{
    /// <summary>Summed in the same order on every processor.</summary>
    [MethodImpl(Compile.Inline)]
    public static float DistanceSquared(EightSingles a, EightSingles b)
    {
        Vector256<float> difference = a.Values - b.Values, squares = difference * difference;
        Vector128<float> sums = squares.GetLower() + squares.GetUpper();
        sums += Vector128.Shuffle(sums, Vector128.Create(2, 3, 0, 1));
        return (sums + Vector128.Shuffle(sums, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }
}

/// <summary>Points whose squared distances are proportional to the effective resistances between any two rows of a graph.</summary>
internal static class ResistanceSketch
{
    /// <summary>Steps of conjugate gradients for each probe: more sharpens resistances that eight probes blur anyway.</summary>
    private const int Steps = 2;

    /// <summary>Keeps a squared distance finite in single precision.</summary>
    private const double LargestPotential = 1e18;

    /// <summary>Rows looked at to find a typical diagonal entry.</summary>
    private const int SurveyedRows = 512;

    /// <param name="scale">The unit of the graph's weights.</param>
    /// <param name="scratch">The space to which <paramref name="inverse"/> is bound.</param>
    public static void Fill(Slab<EightSingles> points, WeightedGraph graph, double scale, ILinearOperator<FourLanes> inverse, int seed, Workspace scratch)
    {
        double factor = Math.Sqrt(TypicalDiagonal(graph, scale));
        var probes = ProbePotentials.Rough(graph, inverse, Steps, seed, scratch);
        for (int half = 0; probes.Count < EightSingles.Width; half++)
        {
            probes.Next();
            scratch.Team.ForRanges(graph.RowCount, 1 << 13, (from, to, _) => Store(probes.Potentials.Span[from..to], factor, half, points.Span[from..to]));
        }
    }

    /// <summary>The geometric mean, to a power of two.</summary>
    private static double TypicalDiagonal(WeightedGraph graph, double scale)
    {
        (double logarithms, int count) = (0, 0);
        for (int row = 0; row < graph.RowCount; row += 1 + (graph.RowCount / SurveyedRows))
        {
            if (graph.Degree(row) > 0)
            {
                (logarithms, count) = (logarithms + Math.Log2(graph.Diagonal(row)) - Math.Log2(scale), count + 1);
            }
        }

        return Math.ScaleB(scale, (int)Math.Round(logarithms / Math.Max(1, count)));
    }

    [MethodImpl(Compile.Hot)]
    private static void Store(ReadOnlySpan<FourLanes> potentials, double factor, int half, Span<EightSingles> points)
    {
        Span<Vector128<float>> halves = MemoryMarshal.Cast<EightSingles, Vector128<float>>(points);
        Vector256<double> limit = Vector256.Create(LargestPotential);
        for (int row = 0; row < potentials.Length; row++)
        {
            Vector256<double> values = (factor * potentials[row]).Values;
            values &= Vector256.LessThan(Vector256.Abs(values), limit);
            halves[(2 * row) + half] = Vector128.Narrow(values.GetLower(), values.GetUpper());
        }
    }
}
