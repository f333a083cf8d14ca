using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Stencils;

/// <summary>Collects the lines of one part of a stencil, and finds most of those that it has seen before.</summary>
internal sealed unsafe class LinePool
{
    private const int SlotBits = 11;

    private readonly int[] _newest = new int[1 << SlotBits];
    private int[] _fields = new int[1 << 12];
    private int _length;

    /// <summary>Stores whole lines unless they are there already, and says where they lie.</summary>
    [MethodImpl(Compile.Hot)]
    public int Add(int* lines, int length)
    {
        ulong hash = 0;
        for (ulong* word = (ulong*)lines; word < lines + length; word += 4)
        {
            hash = ((hash >> 29) + hash + (word[0] * 0x9E3779B97F4A7C15) + (word[1] * 0xBF58476D1CE4E5B9)) ^ ((word[2] * 0x94D049BB133111EB) + (word[3] * 0xD6E8FEB86659FD93));
        }

        ref int place = ref _newest[(hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15 >> (64 - SlotBits)];
        var given = new ReadOnlySpan<int>(lines, length);
        if (place + length > _length || !AreEqual(lines, ref _fields[place], length))
        {
            if (_length + length > _fields.Length)
            {
                Array.Resize(ref _fields, 2 * (_length + length));
            }

            given.CopyTo(_fields.AsSpan(place = _length));
            _length += length;
        }

        return place;
    }

    /// <summary>Gives up the lines, and forgets them: a part must not depend on which came before it.</summary>
    public int[] Drain()
    {
        int[] fields = _fields[.._length];
        Array.Clear(_newest);
        _length = 0;
        return fields;
    }

    [MethodImpl(Compile.Inline)]
    private static bool AreEqual(int* lines, ref int stored, int length)
    {
        Vector256<int> differences = default;
        for (int i = 0; i < length; i += Vector256<int>.Count)
        {
            differences |= Vector256.Load(lines + i) ^ Vector256.LoadUnsafe(ref stored, (nuint)i);
        }

        return differences == Vector256<int>.Zero;
    }
}
