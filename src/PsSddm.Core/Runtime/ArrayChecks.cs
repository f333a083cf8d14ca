using System.Runtime.CompilerServices;

namespace PsSddm.Runtime;

/// <summary>The checks that loaded arrays share.</summary>
internal static class ArrayChecks
{
    /// <summary>Offsets that start at 0, never fall, and end at <paramref name="total"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public static void RequireOffsets(this IArrayReader reader, int[] offsets, int total, string what)
    {
        bool valid = offsets.Length > 0 && offsets[0] == 0 && offsets[^1] == total;
        for (int i = 1; i < offsets.Length; i++)
        {
            valid &= offsets[i - 1] <= offsets[i];
        }

        reader.Require(valid, $"ascending offsets of {what}");
    }

    [MethodImpl(Compile.Hot)]
    public static double[] ReadFinite(this IArrayReader reader, int length, string what)
    {
        double[] values = reader.Read<double>();
        bool valid = values.Length == length;
        foreach (double value in values)
        {
            valid &= double.IsFinite(value);
        }

        reader.Require(valid, $"{length} finite {what}");
        return values;
    }

    /// <summary>Reads every number below <paramref name="length"/> once, in some order.</summary>
    [MethodImpl(Compile.Hot)]
    public static int[] ReadPermutation(this IArrayReader reader, int length, string what)
    {
        int[] values = reader.Read<int>();
        bool[] seen = new bool[length];
        bool valid = values.Length == length;
        for (int i = 0; valid && i < values.Length; i++)
        {
            valid = (uint)values[i] < (uint)length && !seen[values[i]] && (seen[values[i]] = true);
        }

        reader.Require(valid, $"every row once in {what}");
        return values;
    }
}
