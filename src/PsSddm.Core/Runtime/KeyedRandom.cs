using System.Runtime.CompilerServices;

namespace PsSddm.Runtime;

/// <summary>SplitMix64 keyed by (seed, stream, row), so that a draw never depends on which thread makes it.</summary>
internal struct KeyedRandom
{
    public const int DefaultSeed = 1;

    private const ulong Golden = 0x9E3779B97F4A7C15;
    private ulong _state;

    [MethodImpl(Compile.Inline)]
    public KeyedRandom(long seed, long stream, long row) =>
        _state = Mix(Mix(Mix((ulong)seed + Golden) + (ulong)stream) + (ulong)row);

    [MethodImpl(Compile.Inline)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    [MethodImpl(Compile.Inline)]
    public ulong NextBits() => Mix(_state += Golden);

    /// <summary>Uniform in [0, 1).</summary>
    [MethodImpl(Compile.Inline)]
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform in [0, bound).</summary>
    [MethodImpl(Compile.Inline)]
    public int NextInt(int bound) => (int)(((NextBits() >> 32) * (ulong)bound) >> 32);
}
