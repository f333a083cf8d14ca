using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>
/// Long rows of an unweighted graph. In cliques and bands the columns come in runs without gaps. A run is known by its
/// two ends, so x is read a register at a time and the columns between are not read at all.
/// </summary>
internal static unsafe class ColumnRuns
{
    /// <summary>Fewer entries than this are not searched for a run.</summary>
    public const int Shortest = 32;

    private const int Classes = 8;

    /// <summary>Whether some ascending columns leave no gap, but for the row itself, whose difference is zero.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool IsRun(nint row, int* column, int* end) => end[-1] - *column == end - column - (*column < row && row < end[-1] ? 0 : 1);

    /// <summary>The sum of own − x over a range of rows, in eight classes at any width.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Differences<T>(T own, T* x, T* end)
        where T : unmanaged, ILanes<T>
    {
        T sum;
        if (typeof(T) == typeof(OneLane))
        {
            sum = InRegisters<T, EightLanes>(own, ref x, end);
        }
        else if (typeof(T) == typeof(OneSingle))
        {
            sum = InRegisters<T, EightSingles>(own, ref x, end);
        }
        else
        {
            T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
            for (; x + Classes <= end; x += Classes)
            {
                (s0, s1, s2, s3) = (s0 + (own - x[0]), s1 + (own - x[1]), s2 + (own - x[2]), s3 + (own - x[3]));
                (s4, s5, s6, s7) = (s4 + (own - x[4]), s5 + (own - x[5]), s6 + (own - x[6]), s7 + (own - x[7]));
            }

            sum = s0 + s1 + (s2 + s3) + (s4 + s5 + (s6 + s7));
        }

        for (; x < end; x++)
        {
            sum += own - *x;
        }

        return sum;
    }

    [MethodImpl(Compile.Inline)]
    private static T InRegisters<T, TRegister>(T own, ref T* x, T* end)
        where T : unmanaged, ILanes<T>
        where TRegister : unmanaged, ILanes<TRegister>
    {
        TRegister sums = default, all = TRegister.All(typeof(T) == typeof(OneLane) ? Unsafe.BitCast<T, double>(own) : Unsafe.BitCast<T, float>(own));
        for (; x + Classes <= end; x += Classes)
        {
            sums += all - *(TRegister*)x;
        }

        TRegister stored = sums;
        var c = (T*)&stored;
        return c[0] + c[1] + (c[2] + c[3]) + (c[4] + c[5] + (c[6] + c[7]));
    }
}
