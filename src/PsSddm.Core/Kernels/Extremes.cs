using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>The least and greatest of some numbers, none of them NaN; infinite and in the wrong order if there are none.</summary>
internal sealed record Extremes(double Lowest, double Highest)
{
    private const int ValuesPerTask = 1 << 15;

    /// <summary>Of the first <paramref name="count"/> values.</summary>
    public static Extremes Of(double[] values, int count, Team team)
    {
        double[] ends = new double[2 * Team.ChunkCount(count, ValuesPerTask)];
        team.ForRanges(count, ValuesPerTask, (from, to, _) => (ends[2 * (from / ValuesPerTask)], ends[(2 * (from / ValuesPerTask)) + 1]) = Of(values.AsSpan(from..to)));
        return Of(ends);
    }

    /// <summary>The greatest absolute value, or NaN if there is one.</summary>
    public static double LargestSize(double[] values, Team team)
    {
        if (values.Length <= ValuesPerTask)
        {
            return LargestSize(values);
        }

        double[] sizes = new double[Team.ChunkCount(values.Length, ValuesPerTask)];
        team.ForRanges(values.Length, ValuesPerTask, (from, to, _) => sizes[from / ValuesPerTask] = LargestSize(values.AsSpan(from..to)));
        return LargestSize(sizes);
    }

    [MethodImpl(Compile.Hot)]
    public static Extremes Of(ReadOnlySpan<double> values)
    {
        Vector128<double> low = Vector128.Create(values.Length > 0 ? values[^1] : double.PositiveInfinity), high = values.Length > 0 ? low : -low;
        foreach (Vector128<double> pair in MemoryMarshal.Cast<double, Vector128<double>>(values))
        {
            // Rarely true, so this branch is cheaper than a chain of minima.
            if ((Vector128.LessThan(pair, low) | Vector128.GreaterThan(pair, high)).ExtractMostSignificantBits() != 0)
            {
                (low, high) = (Vector128.Min(low, pair), Vector128.Max(high, pair));
            }
        }

        return new(Math.Min(low[0], low[1]), Math.Max(high[0], high[1]));
    }

    /// <summary>The greatest absolute value, or NaN if there is one.</summary>
    [MethodImpl(Compile.Hot)]
    public static double LargestSize(ReadOnlySpan<double> values)
    {
        // Sizes order as their bits do, with NaN above infinity.
        ReadOnlySpan<Vector256<long>> bits = MemoryMarshal.Cast<double, Vector256<long>>(values);
        Vector256<long> largest = default, second = default, third = default, fourth = default, size = Vector256.Create(long.MaxValue);
        for (; bits.Length >= 4; bits = bits[4..])
        {
            largest = Vector256.Max(largest, bits[0] & size);
            second = Vector256.Max(second, bits[1] & size);
            third = Vector256.Max(third, bits[2] & size);
            fourth = Vector256.Max(fourth, bits[3] & size);
        }

        largest = Vector256.Max(Vector256.Max(largest, second), Vector256.Max(third, fourth));
        long most = Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]));
        foreach (double value in values[(values.Length & -16)..])
        {
            most = Math.Max(most, BitConverter.DoubleToInt64Bits(value) & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(most);
    }
}
