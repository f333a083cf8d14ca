namespace PsSddm.Runtime;

/// <summary>Refuses work that cannot fit, before it starts.</summary>
internal static class MemoryBudget
{
    /// <summary>Below this an estimate is not worth a look at the heap.</summary>
    private const double Negligible = 16 << 20;

    /// <summary>The machine's or container's memory, or the GC heap limit, less what the heap holds now.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(false);

    public static bool Fits(double bytes)
    {
        if (bytes <= Negligible || bytes <= Available)
        {
            return true;
        }

        GC.Collect();
        return bytes <= Available;
    }

    /// <param name="what">The subject of the message: "A squaring chain for this matrix".</param>
    /// <param name="advice">A sentence on what to try.</param>
    public static void Require(double bytes, string what, string advice)
    {
        if (!Fits(bytes))
        {
            throw new SddmException(
                SddmError.LimitExceeded,
                FormattableString.Invariant($"{what} needs an estimated {bytes / (1 << 20):N0} MB, but {Available / (1 << 20):N0} MB is available. {advice}"));
        }
    }
}
