using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>The graph of a level's groups: PᵀMP. An edge to a row with no group becomes excess.</summary>
internal static unsafe class Contraction
{
    /// <param name="groups">Each row's group; numbers from the group count up mean none.</param>
    /// <param name="blockGroups">Each block's first group, and then the group count.</param>
    public static LevelGraph Contract(LevelGraph fine, int[] groups, int[] blockGroups, Workspace workspace)
    {
        // There is room for as many entries as the finer graph has, but only the pages that are used are ever touched.
        int count = blockGroups[^1], used = 0;
        (Slab<int> offsets, Slab<int> starts, Slab<double> excess) = (workspace.Take<int>(count + 1), workspace.Take<int>(count), workspace.Take<double>(count));
        (Slab<int> columns, Slab<double> weights) = (workspace.Take<int>(fine.EntryCount), workspace.Take<double>(fine.EntryCount));
        using var scratch = new Workspace(workspace.Team);
        var drafts = new Draft?[workspace.Team.Size];
        workspace.Team.For(fine.BlockCount, [MethodImpl(Compile.Hot)] (block, worker) =>
        {
            Draft draft = drafts[worker] ??= new(fine, count, scratch);
            (int first, int end) = (blockGroups[block], blockGroups[block + 1]);
            int length = draft.Run(block, groups, first, end, offsets.Pointer + 1, excess.Pointer);

            // Blocks lie in the order in which they finish, which nobody sees: a row is found by its start.
            int start = Interlocked.Add(ref used, length) - length;
            draft.Columns.Span[..length].CopyTo(columns.Span[start..]);
            draft.Weights.Span[..length].CopyTo(weights.Span[start..]);
            for (int group = first; group < end; start += offsets[++group])
            {
                starts[group] = start;
            }
        });
        offsets[0] = 0;
        RowPartition.Accumulate(() => offsets.Span, workspace.Team);
        return new LevelGraph(count, offsets.Pointer, starts.Pointer, columns.Pointer, weights.Pointer, excess.Pointer, 1, fine);
    }

    /// <summary>Where one worker writes the rows of a block's groups.</summary>
    /// <param name="ground">The number of groups, which stands for the rows that have none.</param>
    private sealed class Draft(LevelGraph fine, int ground, Workspace scratch)
    {
        private readonly Slab<int> _firstMember = scratch.Take<int>(fine.LargestBlock), _nextMember = scratch.Take<int>(fine.LargestBlock);
        private readonly Slab<double> _sums = scratch.TakeZeroed<double>(ground);

        public Slab<int> Columns { get; } = scratch.Take<int>(fine.MostBlockEntries + 1);

        public Slab<double> Weights { get; } = scratch.Take<double>(fine.MostBlockEntries);

        /// <summary>Returns the number of entries.</summary>
        [MethodImpl(Compile.Hot)]
        public int Run(int block, int[] groups, int firstGroup, int endGroup, int* lengths, double* excess)
        {
            int* firstMember = _firstMember.Pointer - firstGroup, nextMember = _nextMember.Pointer - fine.Blocks[block], columns = Columns.Pointer;
            double* weights = Weights.Pointer, sums = _sums.Pointer;
            _firstMember.Span[..(endGroup - firstGroup)].Fill(-1);
            fixed (int* groupOf = groups)
            {
                for (int row = fine.Blocks[block + 1] - 1, from = fine.Blocks[block]; row >= from; row--)
                {
                    if (groupOf[row] < ground)
                    {
                        (nextMember[row], firstMember[groupOf[row]]) = (firstMember[groupOf[row]], row);
                    }
                }

                for (int group = firstGroup; group < endGroup; group++)
                {
                    int* end = Sum(group, firstMember[group], nextMember, groupOf, columns, excess + group);
                    for (lengths[group] = (int)(end - columns); columns < end; columns++)
                    {
                        (*weights++, sums[*columns]) = (sums[*columns], 0);
                    }
                }
            }

            return (int)(columns - Columns.Pointer);
        }

        /// <summary>Sums a group's weights by the group that they lead to, and lists those. Returns the end of the list.</summary>
        [MethodImpl(Compile.Hot)]
        private int* Sum(int group, nint row, int* nextMember, int* groupOf, int* listed, double* excess)
        {
            LevelGraph.View graph = fine.Rows;
            double* sums = _sums.Pointer;
            (int count, double grounded) = (ground, 0);
            for (; row >= 0; row = nextMember[row])
            {
                grounded += graph.Excess(row);
                for (nint entry = graph.Start(row), end = graph.End(row); entry < end; entry++)
                {
                    int other = groupOf[graph.Column(entry)];
                    if (other >= count)
                    {
                        grounded += graph.Weight(entry);
                    }
                    else if (other != group)
                    {
                        *listed = other;
                        listed += ((long*)sums)[other] == 0 ? 1 : 0;
                        sums[other] += graph.Weight(entry);
                    }
                }
            }

            *excess = grounded;
            return listed;
        }
    }
}
