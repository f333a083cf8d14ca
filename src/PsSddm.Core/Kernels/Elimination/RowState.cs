using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>A row's byte during a level: the turn from which it may go, or that it must wait; and a flag once it has gone.</summary>
internal static class RowState
{
    public const int MostTurns = Waiting;

    /// <summary>Not in this level: its degree is too high, or a neighbour has gone.</summary>
    public const byte Waiting = 0x7F;

    /// <summary>Joins the turn of a row that goes, so that others may go on reading that.</summary>
    public const byte GoneFlag = 0x80;

    public const byte GoneEarlier = GoneFlag | Waiting;

    /// <summary>1 or 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static int IsLive(int state) => 1 - (state >> 7);

    /// <summary>Eight classes of degree an octave, which is one for each up to 15. None is 255.</summary>
    [MethodImpl(Compile.Inline)]
    public static byte Class(int degree) => (byte)((BitConverter.SingleToInt32Bits(degree + 1f) >> 20) - (127 << 3));

    public static long LeastDegree(int degreeClass) => (long)BitConverter.Int32BitsToSingle((degreeClass + (127 << 3)) << 20) - 1;
}

/// <summary>When and where a row asks to go.</summary>
/// <param name="StripeStart">The first row of its stripe.</param>
internal readonly record struct Turn(int Number, int StripeStart)
{
    /// <summary>
    /// Negative if a neighbour stands in the row's way: one in its own stripe that has just gone, or one in an earlier
    /// stripe that may go in this turn. One in a later stripe gives way, so nothing depends on how far its task has got.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public int Clash(int neighbour, int state) => ((state | (((neighbour - StripeStart) >> 31) & RowState.GoneFlag)) ^ RowState.GoneFlag) - Number - 1;
}
