using System.Runtime.CompilerServices;

namespace PsSddm.Runtime;

internal static class RowPartition
{
    /// <summary>Rows in a task of a pass that does little with each.</summary>
    public const int RowsPerTask = 1 << 13;

    /// <summary>Summing in parallel reads the counts twice, which pays from this many workers.</summary>
    private const int LeastSummingWorkers = 3;

    internal delegate Span<int> Counts();

    /// <summary>Boundaries, from 0 to <paramref name="rows"/>, of ranges that hold about equally many entries plus rows.</summary>
    public static int[] ByWork(ReadOnlySpan<int> offsets, int rows, int workPerPart)
    {
        long work = (long)offsets[rows] - offsets[0] + rows;
        return IntoParts(offsets, rows, (int)Math.Max(1, (work + workPerPart - 1) / workPerPart));
    }

    public static int[] IntoParts(ReadOnlySpan<int> offsets, int rows, int parts)
    {
        long work = (long)offsets[rows] - offsets[0] + rows;
        int[] bounds = new int[parts + 1];
        for (int part = 1; part <= parts; part++)
        {
            long goal = (work * part / parts) + offsets[0];
            int low = bounds[part - 1], high = rows;
            while (low < high)
            {
                int middle = (low + high) >>> 1;
                (low, high) = (long)offsets[middle] + middle < goal ? (middle + 1, high) : (low, middle);
            }

            bounds[part] = low;
        }

        return bounds;
    }

    /// <summary>The last row that starts at or before an entry.</summary>
    public static int RowOf(int entry, ReadOnlySpan<int> offsets)
    {
        int low = 0;
        for (int count = offsets.Length; count > 1; count -= count >> 1)
        {
            low += offsets[low + (count >> 1)] <= entry ? count >> 1 : 0;
        }

        return low;
    }

    /// <summary>The row of an entry, from that of the entry before. It branches only at an empty row.</summary>
    [MethodImpl(Compile.Inline)]
    public static int RowOf(int entry, int row, ReadOnlySpan<int> offsets)
    {
        row += entry >= offsets[row + 1] ? 1 : 0;
        while (entry >= offsets[row + 1])
        {
            row++;
        }

        return row;
    }

    /// <summary>Turns counts, stored one place to the right, into offsets.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Accumulate(Span<int> offsets, int sum = 0)
    {
        foreach (ref int offset in offsets)
        {
            offset = sum = checked(sum + offset);
        }
    }

    public static void Accumulate(int[] offsets, Team team) => Accumulate(() => offsets, team);

    public static void Accumulate(Counts offsets, Team team)
    {
        int length = offsets().Length, chunk = team.Size < LeastSummingWorkers ? int.MaxValue : RowsPerTask;
        int[] before = new int[Team.ChunkCount(length, chunk) + 1];
        team.ForRanges(length > chunk ? length : 0, chunk, (from, to, _) => before[(from / chunk) + 1] = Sum(offsets()[from..to]));
        Accumulate(before);
        team.ForRanges(length, chunk, (from, to, _) => Accumulate(offsets()[from..to], before[from / chunk]));
    }

    [MethodImpl(Compile.Hot)]
    private static int Sum(ReadOnlySpan<int> counts)
    {
        long sum = 0;
        foreach (int count in counts)
        {
            sum += count;
        }

        return checked((int)sum);
    }
}
