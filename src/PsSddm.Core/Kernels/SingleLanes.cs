using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>One vector's entry, in single precision.</summary>
internal readonly struct OneSingle(float value) : ILanes<OneSingle>
{
    public readonly float Value = value;

    public static int Width => 1;

    [MethodImpl(Compile.Inline)]
    public static OneSingle operator +(OneSingle left, OneSingle right) => new(left.Value + right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneSingle operator -(OneSingle left, OneSingle right) => new(left.Value - right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneSingle operator *(OneSingle left, OneSingle right) => new(left.Value * right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneSingle operator *(double left, OneSingle right) => new((float)left * right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneSingle operator *(float left, OneSingle right) => new(left * right.Value);

    [MethodImpl(Compile.Inline)]
    public static OneSingle All(double value) => new((float)value);

    [MethodImpl(Compile.Inline)]
    public static OneSingle MultiplyAdd(double factor, OneSingle value, OneSingle sum) => (factor * value) + sum;

    [MethodImpl(Compile.Inline)]
    public static OneSingle Size(OneSingle value) => new(Math.Abs(value.Value));

    [MethodImpl(Compile.Inline)]
    public static OneSingle LargerSize(OneSingle size, OneSingle value) => new(Math.Max(size.Value, Math.Abs(value.Value)));
}

/// <summary>The entries of eight interleaved vectors in single precision: one 256-bit register, or two on Arm.</summary>
internal readonly struct EightSingles(Vector256<float> values) : ILanes<EightSingles>
{
    public readonly Vector256<float> Values = values;

    public static int Width => 8;

    [MethodImpl(Compile.Inline)]
    public static EightSingles operator +(EightSingles left, EightSingles right) => new(left.Values + right.Values);

    [MethodImpl(Compile.Inline)]
    public static EightSingles operator -(EightSingles left, EightSingles right) => new(left.Values - right.Values);

    [MethodImpl(Compile.Inline)]
    public static EightSingles operator *(EightSingles left, EightSingles right) => new(left.Values * right.Values);

    [MethodImpl(Compile.Inline)]
    public static EightSingles operator *(double left, EightSingles right) => new(Vector256.Create((float)left) * right.Values);

    [MethodImpl(Compile.Inline)]
    public static EightSingles operator *(float left, EightSingles right) => new(Vector256.Create(left) * right.Values);

    [MethodImpl(Compile.Inline)]
    public static EightSingles All(double value) => new(Vector256.Create((float)value));

    [MethodImpl(Compile.Inline)]
    public static EightSingles MultiplyAdd(double factor, EightSingles value, EightSingles sum) => (factor * value) + sum;

    [MethodImpl(Compile.Inline)]
    public static EightSingles Size(EightSingles value) => new(Vector256.Abs(value.Values));

    [MethodImpl(Compile.Inline)]
    public static EightSingles LargerSize(EightSingles size, EightSingles value) => new(Vector256.Max(size.Values.AsInt32(), Vector256.Abs(value.Values).AsInt32()).AsSingle());
}

/// <summary>Sixteen rows of one vector in single precision, for processors with 512-bit registers.</summary>
internal readonly struct SixteenSingles(Vector512<float> values) : ILanes<SixteenSingles>
{
    public readonly Vector512<float> Values = values;

    public static int Width => 16;

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles operator +(SixteenSingles left, SixteenSingles right) => new(left.Values + right.Values);

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles operator -(SixteenSingles left, SixteenSingles right) => new(left.Values - right.Values);

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles operator *(SixteenSingles left, SixteenSingles right) => new(left.Values * right.Values);

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles operator *(double left, SixteenSingles right) => All(left) * right;

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles operator *(float left, SixteenSingles right) => new(Vector512.Create(left) * right.Values);

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles All(double value) => new(Vector512.Create((float)value));

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles MultiplyAdd(double factor, SixteenSingles value, SixteenSingles sum) => (factor * value) + sum;

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles Size(SixteenSingles value) => new(Vector512.Abs(value.Values));

    [MethodImpl(Compile.Inline)]
    public static SixteenSingles LargerSize(SixteenSingles size, SixteenSingles value) => new(Vector512.Max(size.Values.AsInt32(), Vector512.Abs(value.Values).AsInt32()).AsSingle());
}
