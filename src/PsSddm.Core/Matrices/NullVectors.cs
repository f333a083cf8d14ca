using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>A vector over a matrix's own rows, beside the null vectors of its singular components.</summary>
internal static class NullVectors
{
    /// <summary>For each component: the sum of the entries with the null vector's signs, in twice the precision; the sum of their sizes; and their count.</summary>
    /// <param name="scale">Multiplies every entry.</param>
    [MethodImpl(Compile.Hot)]
    public static (CompensatedSum Sum, double Size, long Rows)[] Sums(SddmMatrix matrix, ReadOnlySpan<double> values, double scale = 1)
    {
        (int[] componentOf, sbyte[]? signs) = (matrix.Components.Of, matrix.Signs?.Of);
        var sums = new (CompensatedSum Sum, double Size, long Rows)[matrix.ComponentCount];
        for ((int row, int end) = matrix.Share.Owned(0, values.Length); row < end;)
        {
            // A run of one component's rows is summed in registers.
            int component = componentOf[row];
            (CompensatedSum sum, double size, long rows) = sums[component];
            for (; row < end && componentOf[row] == component; row++, rows++)
            {
                double value = scale * values[row];
                (sum, size) = (sum.Plus(signs is null ? value : signs[row] * value), size + Math.Abs(value));
            }

            sums[component] = (sum, size, rows);
        }

        matrix.Share.Unite(sums.AsSpan(), (first, second) => (first.Sum.Plus(second.Sum), first.Size + second.Size, first.Rows + second.Rows));
        return sums;
    }

    /// <summary>For each component, the sum as a share of the sizes: what every load must give up, of its own size, to balance it. Zero where the matrix is definite.</summary>
    public static double[] Imbalances(SddmMatrix matrix, (CompensatedSum Sum, double Size, long Rows)[] sums)
    {
        double[] shares = new double[sums.Length];
        for (int component = 0; component < shares.Length; component++)
        {
            shares[component] = matrix.IsSingularComponent[component] && sums[component].Size > 0 ? sums[component].Sum.Value / sums[component].Size : 0;
        }

        return shares;
    }

    /// <summary>The same from exact sums, which see small loads beside those that cancel from thirty decades higher.</summary>
    public static double[] ExactImbalances(SddmMatrix matrix, ReadOnlySpan<double> values, double scale)
    {
        var sums = Sums(matrix, values, scale);
        var exact = new LosslessSum?[sums.Length];
        for (int row = 0; row < values.Length; row++)
        {
            if (values[row] != 0)
            {
                (exact[matrix.Components.Of[row]] ??= new()).Add((matrix.Signs?.Of[row] ?? 1) * scale * values[row]);
            }
        }

        LeadingParts[] parts = Array.ConvertAll(exact, sum => sum is null ? default : LeadingParts.Of(sum));
        matrix.Share.Unite<LeadingParts>(parts, (first, second) => LeadingParts.Of(second.AddTo(first.AddTo(new()))));
        return Imbalances(matrix, [.. sums.Zip(parts, (rough, sum) => rough with { Sum = new(sum.First, 0) })]);
    }

    /// <summary>What to add to the loads to balance them.</summary>
    [MethodImpl(Compile.Hot)]
    public static double[] Shift(SddmMatrix matrix, ReadOnlySpan<double> loads, double[] imbalances)
    {
        double[] shift = LargeArrays.Uninitialized<double>(loads.Length);
        for (int row = 0; row < shift.Length; row++)
        {
            shift[row] = -(matrix.Signs?.Of[row] ?? 1) * imbalances[matrix.Components.Of[row]] * Math.Abs(loads[row]);
        }

        return shift;
    }

    /// <summary>Takes away the part in the null space.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Remove(SddmMatrix matrix, Span<double> values)
    {
        var sums = matrix.IsSingular ? Sums(matrix, values) : null;
        for ((int row, int end) = matrix.Share.Owned(0, values.Length); sums is not null && row < end; row++)
        {
            int component = matrix.Components.Of[row];
            values[row] -= matrix.IsSingularComponent[component] ? (matrix.Signs?.Of[row] ?? 1) * sums[component].Sum.Value / sums[component].Rows : 0;
        }
    }

    /// <summary>An exact sum cut to a fixed size, in which it can go between processes: some sixty digits.</summary>
    private readonly record struct LeadingParts(double First, double Second, double Third, double Fourth)
    {
        /// <summary>Uses the sum up.</summary>
        public static LeadingParts Of(LosslessSum sum)
        {
            double Take()
            {
                double part = sum.Value;
                sum.Add(-part);
                return part;
            }

            return new(Take(), Take(), Take(), Take());
        }

        public LosslessSum AddTo(LosslessSum sum)
        {
            Array.ForEach([First, Second, Third, Fourth], sum.Add);
            return sum;
        }
    }
}
