using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>
/// Samples the light edges of a graph. Each row has a floor, and an edge that is lighter than the floors of both its
/// ends is either raised to the lower of them or dropped.
/// </summary>
/// <param name="depths">Each row's place in <paramref name="floors"/>, which descend.</param>
internal readonly struct Thinning(byte[] depths, double[] floors, int seed)
{
    /// <summary>The share of a light edge's weight that is kept in expectation. Less offsets the noise of raised edges, and costs that factor where light edges matter.</summary>
    private const double KeptShare = 0.5;

    private readonly ulong _key = new KeyedRandom(seed, 1, 0).NextBits();

    /// <summary>The edge's new weight, and 1 if it is kept or else 0. They are the same from both ends.</summary>
    [MethodImpl(Compile.Inline)]
    public (double Weight, int IsKept) Sample(int row, int column, double weight)
    {
        (int difference, int own) = (depths[column] - depths[row], depths[row]);
        double floor = floors[own + (difference & ~(difference >> 31))];
        ulong draw = KeyedRandom.Mix(_key + (((ulong)row * (ulong)column) << 2) + ((ulong)(uint)(row + column) * 0x9E3779B97F4A7C15));
        return (Larger(weight, floor), ((long)(draw >> 11) * (1.0 / (1L << 53)) * floor <= KeptShare * weight ? 1 : 0) | (weight >= floor ? 1 : 0));
    }

    /// <summary>Positive numbers order as their bits do, and this needs no branch.</summary>
    [MethodImpl(Compile.Inline)]
    private static double Larger(double first, double second)
    {
        long difference = BitConverter.DoubleToInt64Bits(second) - BitConverter.DoubleToInt64Bits(first);
        return BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(first) + (difference & ~(difference >> 63)));
    }
}
