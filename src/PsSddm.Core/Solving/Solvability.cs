using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>On a singular component, M·x = b has a solution only if b sums to zero there.</summary>
internal static class Solvability
{
    /// <summary>A sum this small beside the sum of its terms' sizes is taken for rounding.</summary>
    private const double ComponentRounding = 1e-10;

    /// <summary>So is a sum this small beside the largest entry of the whole vector.</summary>
    private const double VectorRounding = 1e-14;

    /// <summary>The refusal, if there is no solution; and else the imbalances that are taken for rounding.</summary>
    public static (SddmException? Refusal, double[] Imbalances) Check(SddmMatrix matrix, SolveRequest request, double largest)
    {
        double scale = SafeScale(largest);
        var sums = NullVectors.Sums(matrix, request.RightHandSide, scale);
        List<int> unbalanced = [];
        for (int component = 0; component < sums.Length; component++)
        {
            if (matrix.IsSingularComponent[component] && Math.Abs(sums[component].Sum.Value) > (ComponentRounding * sums[component].Size) + (VectorRounding * scale * largest))
            {
                unbalanced.Add(component);
            }
        }

        return matrix.Share.Peers.Any(unbalanced.Count > 0)
            ? (NoSolution(matrix, request, unbalanced, component => (sums[component].Sum.Value / scale, sums[component].Rows)), [])
            : (null, NullVectors.Imbalances(matrix, sums));
    }

    /// <summary>Sums of entries near the largest double would overflow without this factor.</summary>
    public static double SafeScale(double largest) => largest > 1e200 ? Math.ScaleB(1, -64) : 1;

    /// <summary>The nearest right-hand side that has a solution.</summary>
    public static double[] Nearest(SddmMatrix matrix, double[] b)
    {
        // The second projection removes what rounding left of a large mean.
        double[] projected = [.. b];
        NullVectors.Remove(matrix, projected);
        NullVectors.Remove(matrix, projected);
        return matrix.Share.LargestSize(projected) <= VectorRounding * matrix.Share.LargestSize(b) ? new double[b.Length] : projected;
    }

    /// <summary>Names the first of the components, which go in the order of their first rows.</summary>
    private static SddmException NoSolution(SddmMatrix matrix, SolveRequest request, List<int> unbalanced, Func<int, (double Sum, long Rows)> describe)
    {
        RowShare share = matrix.Share;
        long[] starts = new long[matrix.ComponentCount];
        Array.Fill(starts, long.MaxValue);
        for ((int row, int end) = share.Owned(0, matrix.RowCount); row < end; row++)
        {
            starts[matrix.Components.Of[row]] = Math.Min(starts[matrix.Components.Of[row]], share.Place(row));
        }

        share.Unite<long>(starts, Math.Min);
        (long start, (double sum, long rows)) = share.Peers.Gather(unbalanced.Select(own => (starts[own], describe(own))).DefaultIfEmpty((long.MaxValue, default)).Min()).Min();
        long component = share.CountComponents(starts.Length, other => starts[other] < start);
        string first = share.IsWhole ? matrix.RowNames[(int)start] : FormattableString.Invariant($"{start + 1}");
        string subject = request.Name is null ? "The right-hand side" : $"The right-hand side '{request.Name}'";
        string sums = matrix.Signs is null ? "sums" : "sums, with the signs of the null vector,";
        return new SddmException(
            SddmError.NoSolution,
            FormattableString.Invariant($"{subject} {sums} to {sum:G6} on component {component + 1} ({rows:N0} {(rows == 1 ? "row" : "rows")}, starting at '{first}'), where the matrix is singular and a solution needs a sum of 0. Balance it, or use -LeastSquares."),
            new SddmVector(request.Name, request.RightHandSide, matrix.RowNames));
    }
}
