using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Formats;

/// <summary>
/// Numbers names by their exact bytes, in order of first appearance, without making a string for each mention.
/// Any threads may look names up while one adds: a slot is published last, and arrays grow by copying.
/// </summary>
internal sealed class SpellingTable
{
    private const int ShortName = 7;
    private const ulong CaseBits = 0x0020202020202020;
    private const ulong Multiplier = 0x9E3779B97F4A7C15;
    private const int NamesPerTask = 1 << 14;

    private Slot[] _slots = new Slot[1 << 10];
    private byte[] _bytes = new byte[1 << 12];

    /// <summary>Where each name starts in <see cref="_bytes"/>, and so where the one before it ends.</summary>
    private int[] _starts = new int[1 << 9];
    private bool _mayDifferInCase;

    public int Count { get; private set; }

    /// <summary>A short name's own bytes and length, or a long one's hash. Without <see cref="CaseBits"/>, it ignores ASCII case.</summary>
    /// <param name="text">Padded.</param>
    [MethodImpl(Compile.Inline)]
    public static ulong Key(ReadOnlySpan<byte> text, Field name) => name.Length <= ShortName
        ? (BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(name.Start, 8)) & ((1UL << (8 * name.Length)) - 1)) | ((ulong)name.Length << 56)
        : Hash(name.In(text));

    /// <summary>Sets each name's row, or −1 for one that is not here yet.</summary>
    [MethodImpl(Compile.Hot)]
    public void Find(ReadOnlySpan<byte> text, Span<Mention> mentions)
    {
        // A first pass without branches on what it loads lets the cache misses overlap.
        Slot[] slots = Volatile.Read(ref _slots);
        int shift = ShiftFor(slots);
        foreach (ref Mention mention in mentions)
        {
            mention.Row = slots[Home(mention.Key, shift)].Number;
        }

        foreach (ref Mention mention in mentions)
        {
            mention.Row = mention.Row == 0 ? -1 : Probe(slots, shift, text, mention, out _, out _);
        }
    }

    /// <summary>Gives a row to each name that <see cref="Find"/> did not know. One thread at a time.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddUnknown(ReadOnlySpan<byte> text, Span<Mention> mentions)
    {
        foreach (ref Mention mention in mentions)
        {
            if (mention.Row < 0 && (mention.Row = Probe(_slots, ShiftFor(_slots), text, mention, out int free, out bool passedLookalike)) < 0)
            {
                _mayDifferInCase |= passedLookalike;
                mention.Row = Add(text.Slice(mention.Start, mention.Length), mention.Key, free);
            }
        }
    }

    /// <summary>Decodes the names, and merges those that turn out to be the same.</summary>
    /// <param name="rows">Each spelling's row, or null if that is its own number.</param>
    public RowNames Finish(bool caseSensitive, Team team, out int[]? rows)
    {
        ReadOnlySpan<byte> all = _bytes.AsSpan(0, _starts[Count]);
        bool isPlain = Ascii.IsValid(all) && !all.ContainsAny((byte)'"', (byte)'\'') && !all.ContainsAnyInRange((byte)0, (byte)31);
        if (!Utf8.IsValid(all))
        {
            team.Verbose("Names that are not UTF-8 were read as Windows-1252. -Encoding chooses another code page.");
        }

        string[] names = new string[Count];
        team.ForRanges(Count, NamesPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                ReadOnlySpan<byte> name = _bytes.AsSpan(_starts[row].._starts[row + 1]);
                names[row] = isPlain ? Encoding.Latin1.GetString(name) : FormulaGuard.Remove(TextEncodings.Decode(name).Trim());
            }
        });

        rows = null;
        if (isPlain && (caseSensitive || !_mayDifferInCase))
        {
            return RowNames.From(names, caseSensitive);
        }

        var table = new NameTable(caseSensitive);
        rows = new int[Count];
        for (int row = 0; row < names.Length; row++)
        {
            team.ThrowIfCancelled();
            rows[row] = table.RowOf(names[row]);
        }

        return table.Finish(team);
    }

    [MethodImpl(Compile.Inline)]
    private static int ShiftFor(Slot[] slots) => BitOperations.LeadingZeroCount((ulong)slots.Length) + 1;

    /// <summary>Names that differ in case share a home, which is how they are noticed.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Home(ulong key, int shift)
    {
        ulong mixed = (key | CaseBits) * Multiplier;
        return (int)(((mixed ^ (mixed >> 32)) * Multiplier) >> shift);
    }

    [MethodImpl(Compile.Hot)]
    private static ulong Hash(ReadOnlySpan<byte> name)
    {
        ulong hash = (ulong)name.Length;
        for (int at = 0; at < name.Length; at += 8)
        {
            hash = (hash ^ (BinaryPrimitives.ReadUInt64LittleEndian(name[Math.Min(at, name.Length - 8)..]) | 0x2020202020202020)) * Multiplier;
            hash ^= hash >> 29;
        }

        return hash | (1UL << 63);
    }

    [MethodImpl(Compile.Inline)]
    private int Probe(Slot[] slots, int shift, ReadOnlySpan<byte> text, in Mention mention, out int at, out bool passedLookalike)
    {
        passedLookalike = false;
        for (at = Home(mention.Key, shift); Volatile.Read(ref slots[at].Number) is not 0 and var number; at = (at + 1) & (slots.Length - 1))
        {
            if (slots[at].Key == mention.Key && (mention.Length <= ShortName || IsSpelled(number - 1, text.Slice(mention.Start, mention.Length))))
            {
                return number - 1;
            }

            passedLookalike |= (slots[at].Key | CaseBits) == (mention.Key | CaseBits);
        }

        return -1;
    }

    [MethodImpl(Compile.Hot)]
    private bool IsSpelled(int row, ReadOnlySpan<byte> name)
    {
        int[] starts = Volatile.Read(ref _starts);
        return Volatile.Read(ref _bytes).AsSpan(starts[row], starts[row + 1] - starts[row]).SequenceEqual(name);
    }

    [MethodImpl(Compile.Hot)]
    private int Add(ReadOnlySpan<byte> name, ulong key, int free)
    {
        int start = _starts[Count];
        if (name.Length > _bytes.Length - start)
        {
            InputLimits.Require((long)start + name.Length, InputLimits.NameBytes, "bytes of names");
            Volatile.Write(ref _bytes, Enlarged(_bytes, (int)Math.Min(InputLimits.NameBytes, 2L * (start + name.Length))));
        }

        if (Count + 1 == _starts.Length)
        {
            Volatile.Write(ref _starts, Enlarged(_starts, 2 * _starts.Length));
        }

        name.CopyTo(_bytes.AsSpan(start));
        _starts[++Count] = start + name.Length;
        _slots[free].Key = key;
        Volatile.Write(ref _slots[free].Number, Count);
        if (2 * Count > _slots.Length)
        {
            Rehash();
        }

        return Count - 1;
    }

    private static T[] Enlarged<T>(T[] array, int length)
        where T : unmanaged
    {
        T[] larger = LargeArrays.Uninitialized<T>(length);
        array.CopyTo(larger, 0);
        return larger;
    }

    [MethodImpl(Compile.Hot)]
    private void Rehash()
    {
        InputLimits.Require(Count, InputLimits.Rows, "names");
        Slot[] larger = LargeArrays.Uninitialized<Slot>(2 * _slots.Length);
        Array.Clear(larger);
        int shift = ShiftFor(larger);
        foreach (Slot slot in _slots)
        {
            if (slot.Number != 0)
            {
                int at = Home(slot.Key, shift);
                for (; larger[at].Number != 0; at = (at + 1) & (larger.Length - 1))
                {
                }

                larger[at] = slot;
            }
        }

        Volatile.Write(ref _slots, larger);
    }

    /// <summary>A name where it stands in a block.</summary>
    internal struct Mention
    {
        public ulong Key;
        public int Start;
        public int Length;
        public int Row;
    }

    private struct Slot
    {
        public ulong Key;

        /// <summary>The row plus one; zero while the slot is free.</summary>
        public int Number;
    }
}
