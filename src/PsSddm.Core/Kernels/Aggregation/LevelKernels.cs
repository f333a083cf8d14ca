using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>
/// The passes of one aggregation level. A task writes only its own blocks' rows and groups. In a sweep each row waits
/// for the one before, so a task may take two blocks and alternate between them, which changes no bit. Rows of two and
/// three entries, the commonest on meshes, have no loops.
/// </summary>
internal static unsafe class LevelKernels
{
    /// <summary>How far the backward sweep prefetches. Processors follow descending streams less well than ascending ones.</summary>
    private const int EntriesAhead = 128, RowsAhead = 32;

    /// <summary>u = (D − L)⁻¹·gain·b, and the block's own part of the residual, summed by group.</summary>
    internal readonly struct SweepDown<T>(SweptLevel level, T* input, T* swept, T* grouped, int blocksPerTask) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            Smoother smoother = level.Smoother;
            int block = task * blocksPerTask, end = block + blocksPerTask;
            T* b = input, u = swept, residual = grouped;
            T gain = T.All(level.Gain);
            new Span<T>(residual + level.BlockGroups[block], level.BlockGroups[end] - level.BlockGroups[block]).Clear();
            fixed (int* offsets = smoother.Offsets, groups = level.Groups)
            fixed (RowEntry* lower = smoother.Lower)
            fixed (double* inverses = smoother.Inverses)
            {
                nint row = smoother.Blocks[block], middle = smoother.Blocks[block + 1], other = middle, last = smoother.Blocks[end];
                for (nint stop = row + Math.Min(middle - row, last - middle); row < stop; row++, other++)
                {
                    Visit(row, gain, b, u, residual, offsets, groups, lower, inverses);
                    Visit(other, gain, b, u, residual, offsets, groups, lower, inverses);
                }

                for ((row, last) = row < middle ? (row, middle) : (other, last); row < last; row++)
                {
                    Visit(row, gain, b, u, residual, offsets, groups, lower, inverses);
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Visit(nint row, T gain, T* b, T* u, T* residual, int* offsets, int* groups, RowEntry* lower, double* inverses)
        {
            RowEntry* first = lower + offsets[row], end = lower + offsets[row + 1];
            T sum = gain * b[row];
            if (first + 2 == end)
            {
                (nint c0, nint c1, float w0, float w1) = (first[0].Column, first[1].Column, first[0].Value, first[1].Value);
                u[row] = sum = inverses[row] * (sum + (w0 * u[c0]) + (w1 * u[c1]));
                residual[groups[c0]] += w0 * sum;
                residual[groups[c1]] += w1 * sum;
                return;
            }

            if (first + 3 == end)
            {
                (nint c0, nint c1, nint c2, float w0, float w1, float w2) = (first[0].Column, first[1].Column, first[2].Column, first[0].Value, first[1].Value, first[2].Value);
                u[row] = sum = inverses[row] * (sum + (w0 * u[c0]) + (w1 * u[c1]) + (w2 * u[c2]));
                residual[groups[c0]] += w0 * sum;
                residual[groups[c1]] += w1 * sum;
                residual[groups[c2]] += w2 * sum;
                return;
            }

            for (RowEntry* entry = first; entry < end; entry++)
            {
                sum += entry->Value * u[entry->Column];
            }

            u[row] = sum = inverses[row] * sum;
            for (; first < end; first++)
            {
                residual[groups[first->Column]] += first->Value * sum;
            }
        }
    }

    /// <summary>The rest of the residual, C·u. It is kept in <paramref name="inflows"/>, because the backward sweep overwrites other blocks' u.</summary>
    internal readonly struct CrossDown<T>(SweptLevel level, T* swept, T* grouped, T* inflows) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            int[] groups = level.Groups;
            T* inflow = inflows + level.Smoother.BorderOffsets[block];
            ReadOnlySpan<CrossEntry> cross = level.Smoother.CrossOf(block);
            for (int at = 0; at < cross.Length;)
            {
                int row = cross[at].Row;
                T sum = default;
                for (; at < cross.Length && cross[at].Row == row; at++)
                {
                    sum += cross[at].Weight * swept[cross[at].Column];
                }

                *inflow++ = sum;
                grouped[groups[row]] += sum;
            }
        }
    }

    /// <summary>
    /// Adds each group's correction e to u and sweeps backwards. Since b + L·u = D·u, that is
    /// x = u + D⁻¹·(L·e + U·x + C·(u + e)). It works in place on u: until its turn, a row collects the last two terms.
    /// </summary>
    internal readonly struct SweepUp<T>(SweptLevel level, T* inflows, T* corrections, T* output, int blocksPerTask) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            Smoother smoother = level.Smoother;
            int block = task * blocksPerTask, end = block + blocksPerTask;
            T* inflow = inflows + smoother.BorderOffsets[block], e = corrections, x = output;
            nint first = smoother.Blocks[block], middle = smoother.Blocks[block + 1], row = middle, other = smoother.Blocks[end];
            fixed (int* offsets = smoother.Offsets, groups = level.Groups)
            fixed (RowEntry* lower = smoother.Lower)
            fixed (double* inverses = smoother.Inverses)
            {
                ReadOnlySpan<CrossEntry> cross = smoother.Cross.AsSpan(smoother.CrossOffsets[block]..smoother.CrossOffsets[end]);
                for (int at = 0; at < cross.Length;)
                {
                    int border = cross[at].Row;
                    T sum = *inflow++;
                    for (; at < cross.Length && cross[at].Row == border; at++)
                    {
                        sum += cross[at].Weight * e[groups[cross[at].Column]];
                    }

                    x[border] += inverses[border] * sum;
                }

                for (nint stop = row - Math.Min(middle - first, other - middle); row > stop;)
                {
                    Visit(--row, e, x, offsets, groups, lower, inverses);
                    Visit(--other, e, x, offsets, groups, lower, inverses);
                }

                for ((row, first) = row > first ? (row, first) : (other, middle); row > first;)
                {
                    Visit(--row, e, x, offsets, groups, lower, inverses);
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Visit(nint row, T* e, T* x, int* offsets, int* groups, RowEntry* lower, double* inverses)
        {
            RowEntry* start = lower + offsets[row], end = lower + offsets[row + 1];
            Prefetch.Line(start - EntriesAhead);
            if (T.Width > 1)
            {
                Prefetch.Line(x + row - RowsAhead);
                Prefetch.Line(x + (start < end ? start->Column : row) - RowsAhead);
            }

            T sum = default;
            if (start + 2 == end)
            {
                (nint c0, nint c1, float w0, float w1) = (start[0].Column, start[1].Column, start[0].Value, start[1].Value);
                x[row] = sum = x[row] + (inverses[row] * ((w0 * e[groups[c0]]) + (w1 * e[groups[c1]])));
                x[c1] += w1 * T.All(inverses[c1]) * sum;
                x[c0] += w0 * T.All(inverses[c0]) * sum;
                return;
            }

            if (start + 3 == end)
            {
                (nint c0, nint c1, nint c2, float w0, float w1, float w2) = (start[0].Column, start[1].Column, start[2].Column, start[0].Value, start[1].Value, start[2].Value);
                x[row] = sum = x[row] + (inverses[row] * ((w0 * e[groups[c0]]) + (w1 * e[groups[c1]]) + (w2 * e[groups[c2]])));
                x[c2] += w2 * T.All(inverses[c2]) * sum;
                x[c1] += w1 * T.All(inverses[c1]) * sum;
                x[c0] += w0 * T.All(inverses[c0]) * sum;
                return;
            }

            for (RowEntry* entry = start; entry < end; entry++)
            {
                sum += entry->Value * e[groups[entry->Column]];
            }

            x[row] = sum = x[row] + (inverses[row] * sum);
            while (end > start)
            {
                end--;
                x[end->Column] += end->Value * T.All(inverses[end->Column]) * sum;
            }
        }
    }

    /// <summary>updated = a·given − b·M·x, for the level's polynomial. It is a product of its own because the level stores each edge once.</summary>
    internal readonly struct Residual<T>(SweptLevel level, T* input, T* given, T* updated) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            Smoother smoother = level.Smoother;
            T* x = input, old = given, b = updated;
            (double kept, double taken) = level.Polynomial;
            fixed (int* offsets = smoother.Offsets)
            fixed (RowEntry* lower = smoother.Lower)
            fixed (double* excess = level.Excess)
            {
                nint row = smoother.Blocks[block], last = smoother.Blocks[block + 1];
                for (RowEntry* entry = lower + offsets[row]; row < last; row++)
                {
                    T own = x[row], sum = (kept * old[row]) - (taken * excess[row] * own);
                    for (RowEntry* end = lower + offsets[row + 1]; entry < end; entry++)
                    {
                        T current = taken * entry->Value * (own - x[entry->Column]);
                        sum -= current;
                        b[entry->Column] += current;
                    }

                    b[row] = sum;
                }
            }

            foreach (CrossEntry entry in smoother.CrossOf(block))
            {
                b[entry.Row] -= taken * entry.Weight * (x[entry.Row] - x[entry.Column]);
            }
        }
    }
}
