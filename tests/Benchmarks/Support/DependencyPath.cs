using System.Numerics;
using PsSddm.Levels.Squaring;

namespace PsSddm.Benchmarks;

/// <summary>The paper's depth: the longest run of arithmetic operations in which each needs the one before.</summary>
public static class DependencyPath
{
    /// <summary>Of one application of a squaring chain, followed entry by entry, with each row's sum taken as a balanced tree.</summary>
    public static int Longest(InverseChain chain)
    {
        SquaringLevel[] levels = ((SquaringStage)chain.Root).Levels;
        int[] ready = [.. Enumerable.Repeat(2, levels[0].Norms.Length)];

        // A forward step multiplies, sums and scales; a backward step also adds and halves.
        foreach (SquaringLevel level in levels)
        {
            ready = Sweep(level, level.Merge is { } merge ? Restrict(merge, ready) : ready, 2);
        }

        foreach (SquaringLevel level in Enumerable.Reverse(levels))
        {
            int[] swept = Sweep(level, ready, 4);
            ready = level.Merge is { } merge ? Array.ConvertAll(merge.GroupOf, group => swept[group] + 1) : swept;
        }

        return ready.Max();
    }

    private static int[] Sweep(SquaringLevel level, int[] ready, int operations)
    {
        (int[] latest, int[] lengths) = ([.. ready], new int[ready.Length]);
        for (int task = 0; task < level.Weights.TaskCount; task++)
        {
            level.Weights.ForEntries(task, (row, entry) => (latest[row], lengths[row]) = (Math.Max(latest[row], ready[entry.Column]), lengths[row] + 1));
        }

        return [.. latest.Zip(lengths, (start, length) => start + operations + TreeHeight(length + 1))];
    }

    /// <summary>A merged row multiplies, sums and scales its members.</summary>
    private static int[] Restrict(RowMerge merge, int[] ready) =>
        [.. Enumerable.Range(0, merge.GroupCount).Select(group => merge.Members(group).ToArray()).Select(rows => rows.Max(row => ready[row]) + 2 + TreeHeight(rows.Length))];

    private static int TreeHeight(int terms) => 32 - BitOperations.LeadingZeroCount((uint)terms - 1);
}
