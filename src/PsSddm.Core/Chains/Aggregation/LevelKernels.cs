using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Aggregation;

/// <summary>The passes of one aggregation level over one block. Each writes only that block's rows and groups.</summary>
internal static unsafe class LevelKernels
{
    /// <summary>How far the backward sweep prefetches. Processors follow descending streams less well than ascending ones.</summary>
    private const int EntriesAhead = 128, RowsAhead = 32;

    /// <summary>u = (D − L)⁻¹·gain·b, and the block's own part of the residual, summed by group.</summary>
    internal readonly struct SweepDown<T>(AggregationStage level, T* input, T* swept, T* grouped) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            Smoother smoother = level.Smoother;
            T* b = input, u = swept, residual = grouped;
            double gain = level.Gain;
            new Span<T>(residual + level.BlockGroups[block], level.BlockGroups[block + 1] - level.BlockGroups[block]).Clear();
            fixed (int* offsets = smoother.Offsets, groups = level.Groups)
            fixed (RowEntry* lower = smoother.Lower)
            fixed (double* inverses = smoother.Inverses)
            {
                nint row = smoother.Blocks[block], last = smoother.Blocks[block + 1];
                for (RowEntry* first = lower + offsets[row]; row < last; row++)
                {
                    RowEntry* end = lower + offsets[row + 1];
                    T sum = gain * b[row];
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
        }
    }

    /// <summary>The rest of the residual, which needs other blocks' rows.</summary>
    internal readonly struct CrossDown<T>(AggregationStage level, T* swept, T* grouped) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            int[] groups = level.Groups;
            foreach (CrossEntry entry in level.Smoother.CrossOf(block))
            {
                grouped[groups[entry.Row]] += entry.Weight * swept[entry.Column];
            }
        }
    }

    /// <summary>
    /// Adds each group's correction e to u and sweeps backwards. Since b + L·u = D·u, that is
    /// x = u + D⁻¹·(L·e + U·x + C·(u + e)); until its turn, a row of x collects the last two terms.
    /// </summary>
    internal readonly struct SweepUp<T>(AggregationStage level, T* swept, T* corrections, T* output) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            Smoother smoother = level.Smoother;
            T* u = swept, e = corrections, x = output;
            nint first = smoother.Blocks[block], row = smoother.Blocks[block + 1];
            new Span<T>(x + first, (int)(row - first)).Clear();
            fixed (int* offsets = smoother.Offsets, groups = level.Groups)
            fixed (RowEntry* lower = smoother.Lower)
            fixed (double* inverses = smoother.Inverses)
            {
                foreach (CrossEntry entry in smoother.CrossOf(block))
                {
                    x[entry.Row] += entry.Weight * (u[entry.Column] + e[groups[entry.Column]]);
                }

                for (RowEntry* end = lower + offsets[row]; --row >= first;)
                {
                    RowEntry* start = lower + offsets[row];
                    Prefetch.Line(start - EntriesAhead);
                    if (T.Width > 1)
                    {
                        Prefetch.Line(u + row - RowsAhead);
                        Prefetch.Line(x + row - RowsAhead);
                        Prefetch.Line(x + (start < end ? start->Column : row) - RowsAhead);
                    }

                    T sum = default;
                    for (RowEntry* entry = start; entry < end; entry++)
                    {
                        sum += entry->Value * e[groups[entry->Column]];
                    }

                    x[row] = sum = u[row] + (inverses[row] * (sum + x[row]));
                    while (end > start)
                    {
                        end--;
                        x[end->Column] += end->Value * sum;
                    }
                }
            }
        }
    }

    /// <summary>b = keep·b − take·M·x.</summary>
    internal readonly struct Residual<T>(AggregationStage level, double keep, double take, T* input, T* updated) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            Smoother smoother = level.Smoother;
            T* x = input, b = updated;
            (double kept, double taken) = (keep, take);
            fixed (int* offsets = smoother.Offsets)
            fixed (RowEntry* lower = smoother.Lower)
            fixed (double* excess = level.Excess)
            {
                nint row = smoother.Blocks[block], last = smoother.Blocks[block + 1];
                for (RowEntry* entry = lower + offsets[row]; row < last; row++)
                {
                    T own = x[row], sum = (kept * b[row]) - (taken * excess[row] * own);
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
