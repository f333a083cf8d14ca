using System.Runtime.InteropServices;

namespace PsSddm.Kernels;

/// <summary>
/// The large blocks of all workspaces. A fresh page costs more than several passes over it, so one phase's scratch memory
/// serves the next. Regions go back to the system once they have been idle for a moment, so a shell at rest holds none.
/// </summary>
internal static unsafe class PagePool
{
    /// <summary>The C library keeps smaller blocks by itself.</summary>
    public const long LeastBytes = 1 << 17;

    /// <summary>Larger regions are easier to reuse, and harder to give back.</summary>
    private const long RegionBytes = 64 << 20;

    /// <summary>More idle memory serves larger problems, and raises the peak, since managed arrays cannot use it.</summary>
    private const long MostIdleBytes = 192 << 20;

    /// <summary>An idle region is freed after one to two of these.</summary>
    private const int IdleMilliseconds = 500;

    private const long Page = 1 << 12;

    private static readonly List<Region> s_regions = [];
    private static Timer? s_sweeper;

    /// <summary>The lowest gap that fits, which is the likeliest to have been used before.</summary>
    public static nint Take(long bytes)
    {
        bytes = (bytes + Page - 1) & -Page;
        lock (s_regions)
        {
            foreach (Region region in s_regions)
            {
                if (region.TryTake(bytes) is not 0 and var block)
                {
                    return block;
                }
            }

            // No idle region was large enough, and the new one should not come on top of them.
            FreeIdle(_ => true);
            s_regions.Add(new(Math.Max(bytes, RegionBytes)));
            return s_regions[^1].TryTake(bytes);
        }
    }

    public static void Return(nint block)
    {
        lock (s_regions)
        {
            if (s_regions.Find(region => region.TryReturn(block))!.IsIdle)
            {
                FreeIdle(_ => s_regions.Sum(region => region.IsIdle ? region.Bytes : 0) > MostIdleBytes);
                s_sweeper ??= new Timer(Sweep, null, IdleMilliseconds, IdleMilliseconds);
            }
        }
    }

    /// <summary>Gives the idle regions back now.</summary>
    public static void Trim()
    {
        lock (s_regions)
        {
            FreeIdle(_ => true);
        }
    }

    /// <summary>And the pages of dead arrays, which a plain collection would keep, and no workspace can use.</summary>
    public static void TrimWithHeap()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Trim();
    }

    private static void Sweep(object? state)
    {
        lock (s_regions)
        {
            FreeIdle(region => Environment.TickCount64 - region.LastReturn >= IdleMilliseconds);
            if (!s_regions.Exists(region => region.IsIdle))
            {
                Interlocked.Exchange(ref s_sweeper, null)?.Dispose();
            }
        }
    }

    private static void FreeIdle(Predicate<Region> condition)
    {
        for (int i = s_regions.Count - 1; i >= 0; i--)
        {
            if (s_regions[i].IsIdle && condition(s_regions[i]))
            {
                NativeMemory.AlignedFree((void*)s_regions[i].Start);
                s_regions.RemoveAt(i);
            }
        }
    }

    private sealed class Region
    {
        // Ascending.
        private readonly List<(long Offset, long End)> _taken = [];

        public Region(long bytes)
        {
            (Bytes, Start) = (bytes, (nint)NativeMemory.AlignedAlloc((nuint)bytes, (nuint)LargeArrays.HugePage));
            LargeArrays.PreferHugePages(Start, bytes);
        }

        public nint Start { get; }

        public long Bytes { get; }

        public long LastReturn { get; private set; }

        public bool IsIdle => _taken.Count == 0;

        /// <summary>Zero if there is no gap that long.</summary>
        public nint TryTake(long bytes)
        {
            long offset = 0;
            for (int i = 0; i <= _taken.Count; offset = _taken[i++].End)
            {
                if (offset + bytes <= (i < _taken.Count ? _taken[i].Offset : Bytes))
                {
                    _taken.Insert(i, (offset, offset + bytes));
                    return (nint)(Start + offset);
                }

                if (i == _taken.Count)
                {
                    break;
                }
            }

            return 0;
        }

        public bool TryReturn(nint block)
        {
            bool isMine = _taken.RemoveAll(taken => Start + taken.Offset == block) > 0;
            LastReturn = isMine ? Environment.TickCount64 : LastReturn;
            return isMine;
        }
    }
}
