using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>The largest input that is read. The manual states each of these.</summary>
internal static class InputLimits
{
    public const int Rows = 500_000_000;

    /// <summary>Stored entries, or edges. Twice as many must fit in one array.</summary>
    public const int Entries = 1_000_000_000;

    /// <summary>Rows that no entry can mention. They cost memory but no input, so a tiny file could otherwise claim gigabytes.</summary>
    public const int EmptyRows = 10_000_000;

    public const int Columns = 100_000;

    /// <summary>All of an edge list's different names together.</summary>
    public const int NameBytes = 2_000_000_000;

    public const int LineBytes = 64 << 20;

    public const long UnpackedBytes = 64L << 30;

    /// <summary>A workbook, unpacked. Its cells are held in memory.</summary>
    public const long WorkbookBytes = 2_000_000_000;

    /// <summary>Checks a declared size, before anything is allocated for it.</summary>
    public static void RequireSize(long rows, long entries, long processes = 1)
    {
        Require(rows, Rows * processes, "rows");
        Require(entries, Entries * processes, "entries");
        Require(rows - (2 * entries), EmptyRows * processes, "rows without any entry");
    }

    public static void Require(long count, long limit, string what)
    {
        if (count > limit)
        {
            throw new SddmException(SddmError.LimitExceeded, Invariant($"{count:N0} {what} are more than the limit of {limit:N0}."));
        }
    }
}
