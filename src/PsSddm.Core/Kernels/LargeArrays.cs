using System.Runtime.InteropServices;

namespace PsSddm.Kernels;

/// <summary>Allocates the long arrays of matrices and chains.</summary>
internal static unsafe class LargeArrays
{
    public const long HugePage = 2 << 20;
    private const long Page = 64 << 10;
    private const int AdviseHugePages = 14;

    private static readonly delegate* unmanaged<nint, nint, int, int> s_madvise = FindMadvise();

    /// <summary>An array with arbitrary contents: the caller writes every element.</summary>
    public static T[] Uninitialized<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        fixed (T* start = array)
        {
            PreferHugePages((nint)start, (long)length * sizeof(T));
        }

        return array;
    }

    /// <summary>Asks Linux for huge pages, which spare most page faults and TLB misses. A refusal costs only speed.</summary>
    public static void PreferHugePages(nint start, long bytes)
    {
        if (bytes >= HugePage && s_madvise != null)
        {
            long first = (start + Page - 1) & ~(Page - 1);
            _ = s_madvise((nint)first, (nint)((start + bytes - first) & ~(Page - 1)), AdviseHugePages);
        }
    }

    private static delegate* unmanaged<nint, nint, int, int> FindMadvise() =>
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nint, nint, int, int>)address
            : null;
}
