using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PsSddm.Runtime;

/// <summary>
/// One row of a block of vectors; each lane is its own problem. Kernels are written once against this, read like
/// scalar code, and give a lane the same bits at either width.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Width { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator *(double left, T right);

    static abstract T All(double value);
}

/// <summary>A single vector's entry.</summary>
internal readonly struct OneLane(double value) : ILanes<OneLane>
{
    public readonly double Value = value;

    public static int Width => 1;

    [MethodImpl(Compile.Inline)]
    public static OneLane operator +(OneLane left, OneLane right) => new(left.Value + right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneLane operator -(OneLane left, OneLane right) => new(left.Value - right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneLane operator *(OneLane left, OneLane right) => new(left.Value * right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneLane operator *(double left, OneLane right) => new(left * right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneLane All(double value) => new(value);
}

/// <summary>The entries of four interleaved vectors: one 256-bit register, or two on Arm.</summary>
internal readonly struct FourLanes(Vector256<double> values) : ILanes<FourLanes>
{
    public readonly Vector256<double> Values = values;

    public static int Width => 4;

    [MethodImpl(Compile.Inline)]
    public static FourLanes operator +(FourLanes left, FourLanes right) => new(left.Values + right.Values);

    [MethodImpl(Compile.Inline)]
    public static FourLanes operator -(FourLanes left, FourLanes right) => new(left.Values - right.Values);

    [MethodImpl(Compile.Inline)]
    public static FourLanes operator *(FourLanes left, FourLanes right) => new(left.Values * right.Values);

    [MethodImpl(Compile.Inline)]
    public static FourLanes operator *(double left, FourLanes right) => new(Vector256.Create(left) * right.Values);

    [MethodImpl(Compile.Inline)]
    public static FourLanes All(double value) => new(Vector256.Create(value));
}

internal static class Lanes
{
    /// <summary>One lane of a row, to read or write.</summary>
    [MethodImpl(Compile.Inline)]
    public static ref double Lane<T>(this ref T row, int lane)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lane, (uint)T.Width);
        return ref Unsafe.Add(ref Unsafe.As<T, double>(ref row), lane);
    }
}
