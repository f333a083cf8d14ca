using PsSddm.Kernels;

namespace PsSddm.Distributed.Graphs;

/// <summary>
/// Collects between the steps of a job. Left alone, the runtime lets dead arrays grow to several times the live ones,
/// since it takes the host's memory for its own, and knows nothing of the other processes there.
/// </summary>
internal static class Garbage
{
    /// <summary>It waits for this many new bytes, and for this share of the live ones. A collection takes some 10 ms.</summary>
    private const double LeastBytes = 8 << 20, LeastShare = 0.25;

    private static long s_allocated, s_released, s_live;

    /// <summary>The freed memory serves later arrays.</summary>
    public static void Collect()
    {
        if (GC.GetTotalAllocatedBytes() - s_allocated > Math.Max(LeastBytes, LeastShare * s_live))
        {
            GC.Collect();
            (s_allocated, s_live) = (GC.GetTotalAllocatedBytes(), GC.GetTotalMemory(forceFullCollection: false));
        }
    }

    /// <summary>Dead arrays and idle scratch memory go back to the system, so that either kind may serve the other.</summary>
    /// <param name="oldBytes">What has just died of the arrays that outlived the last collection.</param>
    public static void Release(long oldBytes = 0)
    {
        if (GC.GetTotalAllocatedBytes() - s_released + oldBytes > 2 * LeastBytes)
        {
            PagePool.TrimWithHeap();
            (s_released, s_allocated, s_live) = (GC.GetTotalAllocatedBytes(), GC.GetTotalAllocatedBytes(), GC.GetTotalMemory(forceFullCollection: false));
        }
    }
}
