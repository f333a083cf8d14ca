using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

internal static class Precision
{
    /// <summary>2⁻¹⁰⁰⁰, which keeps 1/D finite for a row that is that far below the matrix's largest entry.</summary>
    private const long LeastUnit = 23L << 52;

    /// <summary>The power of two at or below a diagonal entry, or 1 for an empty row.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Unit(double diagonal) => diagonal > 0 ? BitConverter.Int64BitsToDouble(Math.Max(LeastUnit, BitConverter.DoubleToInt64Bits(diagonal) & -(1L << 52))) : 1;

    /// <summary>Rounds to the 24 bits of single precision, and keeps the range of double.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Single(double value) => BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + (1L << 28)) & -(1L << 29));
}
