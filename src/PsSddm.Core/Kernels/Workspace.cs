using System.Runtime.InteropServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>
/// Temporary memory outside the managed heap: aligned, freed at a known moment, and never the cause of a collection
/// in the host. Workers may take from it at the same time.
/// </summary>
/// <param name="peers">The processes across which sums over its vectors finish.</param>
internal sealed unsafe class Workspace(Team team, Peers? peers = null) : IDisposable
{
    private const int CacheLine = 64;

    /// <summary>Vectors are followed by zeros up to a multiple of this many rows, so kernels need no remainder loop.</summary>
    public const int RowPadding = 16;

    private readonly List<(nint Start, bool IsPooled)> _blocks = [];
    private readonly List<Workspace> _inner = [];
    private Workspace? _local;

    public Team Team { get; } = team;

    public Peers Peers { get; } = peers ?? Peers.Alone;

    /// <summary>A workspace that ends with this one, for vectors that this process holds whole.</summary>
    public Workspace Local => _local ??= Inner();

    public long Bytes { get; private set; }

    /// <summary>A workspace that may be emptied sooner, and at the latest ends with this one.</summary>
    public Workspace Inner()
    {
        _inner.Add(new(Team));
        return _inner[^1];
    }

    /// <summary>An array with arbitrary contents.</summary>
    public Slab<T> Take<T>(int length)
        where T : unmanaged => new((T*)Allocate((long)length * sizeof(T)), length);

    public Slab<T> TakeZeroed<T>(int length)
        where T : unmanaged
    {
        Slab<T> slab = Take<T>(length);
        slab.Span.Clear();
        return slab;
    }

    /// <summary>A vector, or block of vectors, with arbitrary contents, that <see cref="VectorSpace{T}"/> can work on.</summary>
    public Slab<T> TakeVector<T>(int rows)
        where T : unmanaged, ILanes<T>
    {
        Slab<T> padded = Take<T>(rows + RowPadding);
        padded.Span[rows..].Clear();
        return new(padded.Pointer, rows);
    }

    public void Dispose()
    {
        foreach ((nint start, bool isPooled) in _blocks)
        {
            if (isPooled)
            {
                PagePool.Return(start);
            }
            else
            {
                NativeMemory.Free((void*)start);
            }
        }

        _blocks.Clear();
        _inner.ForEach(inner => inner.Dispose());
    }

    private byte* Allocate(long bytes)
    {
        lock (_blocks)
        {
            // Staggered starts keep vectors that are read in step out of each other's cache sets.
            int stagger = _blocks.Count % 16 * 5 * CacheLine;
            (long size, bool isPooled) = (bytes + stagger + CacheLine, bytes >= PagePool.LeastBytes);
            nint block = isPooled ? PagePool.Take(size) : (nint)NativeMemory.Alloc((nuint)size);
            _blocks.Add((block, isPooled));
            Bytes += bytes;
            return (byte*)((block + stagger + CacheLine - 1) & ~(CacheLine - 1));
        }
    }
}
