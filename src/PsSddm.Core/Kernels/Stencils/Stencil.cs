using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Stencils;

/// <summary>
/// A matrix whose neighbouring rows have their entries at the same distances, as a grid's do. It is cut into tiles of
/// sixteen rows, and a tile into diagonals, so a product reads x a register at a time and needs no column numbers.
/// Everything lies in lines of sixteen 32-bit fields. A part of the matrix stores equal lines once, so where weights
/// repeat the matrix is next to no traffic at all.
/// </summary>
internal sealed unsafe class Stencil
{
    public const int TileRows = 16;

    /// <summary>A part is built by one task. Smaller ones serve more cores, and repeat more lines.</summary>
    private const int LeastPartTiles = 1 << 5, MostPartTiles = 1 << 10, UsualParts = 64;

    private const int CacheLine = 64;

    private readonly int[] _storage;
    private readonly int _start;

    /// <param name="tiles">Where each tile's <see cref="Tile"/> lies, counted from the start of its part.</param>
    /// <param name="parts">Offsets of the parts in <see cref="Fields"/>, which the caller fills.</param>
    public Stencil(int rows, int[] tiles, int[] parts, long nonZeros)
    {
        (RowCount, Tiles, Parts, NonZeroCount, PartTiles) = (rows, tiles, parts, nonZeros, PartTilesFor(tiles.Length, parts.Length - 1));

        // Pinned, so that a line stays one line of the cache.
        _storage = GC.AllocateUninitializedArray<int>(parts[^1] + TileRows, pinned: true);
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(_storage, 0);
        LargeArrays.PreferHugePages(address, (long)sizeof(int) * _storage.Length);
        _start = (int)(-address & (CacheLine - 1)) / sizeof(int);
    }

    public int RowCount { get; }

    public long NonZeroCount { get; }

    public int[] Tiles { get; }

    public int[] Parts { get; }

    public int PartCount => Parts.Length - 1;

    /// <summary>A power of two.</summary>
    public int PartTiles { get; }

    /// <summary>Tiles in one task of a pass: microseconds of work, and tasks enough for many cores.</summary>
    public int TaskTiles => Math.Clamp(Tiles.Length / 128, 64, 256);

    public int TaskCount => Team.ChunkCount(Tiles.Length, TaskTiles);

    public Span<int> Fields => _storage.AsSpan(_start, Parts[^1]);

    public long Bytes => sizeof(int) * ((long)Tiles.Length + Parts.Length + Parts[^1]);

    /// <summary>The largest size of part that gives at least this many, within the bounds.</summary>
    public static int PartTilesFor(int tiles, int parts = UsualParts)
    {
        int size = MostPartTiles;
        while (size > LeastPartTiles && Team.ChunkCount(tiles, size) < parts)
        {
            size /= 2;
        }

        return size;
    }

    [MethodImpl(Compile.Inline)]
    public int* Part(int part) => (int*)Unsafe.AsPointer(ref _storage[_start + Parts[part]]);

    /// <summary>Whether a loaded part is finite, and sends no kernel outside it.</summary>
    [MethodImpl(Compile.Hot)]
    public bool IsSound(int part)
    {
        int* fields = Part(part);
        int length = Parts[part + 1] - Parts[part];
        foreach (int place in Tiles.AsSpan(part * PartTiles, Math.Min(PartTiles, Tiles.Length - (part * PartTiles))))
        {
            var tile = (Tile*)(fields + place);
            if (place < 0 || place > length - TileRows || (uint)tile->Count > (uint)(length - place - Tile.Fields) / 2 || !IsFiniteLine(fields, length, tile->Excess) || !IsFiniteLine(fields, length, tile->Inverses))
            {
                return false;
            }

            int last = -RowCount;
            foreach (Band band in new Span<Band>(tile + 1, tile->Count))
            {
                if (band.Shift <= last || band.Shift >= RowCount || !IsFiniteLine(fields, length, band.Weights))
                {
                    return false;
                }

                last = band.Shift;
            }
        }

        return true;
    }

    [MethodImpl(Compile.Inline)]
    private static bool IsFiniteLine(int* fields, int length, int place)
    {
        bool valid = place >= 0 && place <= length - TileRows;
        for (int row = 0; valid && row < TileRows; row++)
        {
            valid = float.IsFinite(((float*)fields)[place + row]);
        }

        return valid;
    }

    /// <summary>A tile's head, which its bands follow by ascending shift.</summary>
    /// <param name="Excess">Where the line of its rows' excesses lies.</param>
    /// <param name="Inverses">And that of one over their diagonals.</param>
    internal readonly record struct Tile(int Count, int Excess, int Inverses)
    {
        public const int Fields = 3;
    }

    /// <summary>One diagonal of a tile: each row's weight to the row <paramref name="Shift"/> further on, or zero.</summary>
    internal readonly record struct Band(int Shift, int Weights);
}
