using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>M·x for a graph with positive weights, as a sum of weighted differences: accurate where D·x − A·x would cancel.</summary>
internal sealed unsafe class GraphOperator<T>(WeightedGraph graph, Workspace workspace) : ISystemOperator<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>How far ahead the stream of columns is prefetched.</summary>
    private const int ColumnsAhead = 512;

    /// <summary>And the entries of x that they name, where those are scattered.</summary>
    private const int GathersAhead = 32;

    /// <summary>And the vectors, where rows go a register at a time.</summary>
    private const int RowsAhead = 96;

    /// <summary>And the ends of long rows, in rows.</summary>
    private const int EndsAhead = 12;

    private readonly PartialSums<T> _energies = new(workspace, graph.Chunks.Length - 1);
    private readonly bool _isScattered = (long)graph.RowCount * sizeof(T) > Prefetch.CachedBytes && IsScattered(graph);

    public void Apply(Slab<T> input, Slab<T> output) => ApplyWithEnergy(input, output);

    [MethodImpl(Compile.Hot)]
    public T ApplyWithEnergy(Slab<T> input, Slab<T> output)
    {
        var job = new Job(graph, _isScattered, input.Checked(graph.RowCount), output.Checked(graph.RowCount), _energies);
        workspace.Team.Run(ref job, _energies.TaskCount);
        return _energies.Total();
    }

    /// <summary>Writes some rows of M·x to the start of <paramref name="image"/>, on this thread.</summary>
    public void MultiplyRows(Slab<T> input, int first, int count, T* image) =>
        new Job(graph, _isScattered, input.Checked(graph.RowCount), image - first, default).Rows(first, first + count);

    /// <summary>Whether neighbouring rows seldom read neighbouring entries of x, which defeats the processor's own prefetching.</summary>
    private static bool IsScattered(WeightedGraph graph)
    {
        const int Samples = 64, MostEntries = 16, Near = 64;
        int scattered = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            int row = new KeyedRandom(0, 0, sample).NextInt(graph.RowCount - 1);
            int[] seen = [row, .. graph.Neighbours(row)[..Math.Min(MostEntries, graph.Degree(row))]];
            int[] next = [.. graph.Neighbours(row + 1)[..Math.Min(MostEntries, graph.Degree(row + 1))]];
            scattered += Array.Exists(next, column => Array.TrueForAll(seen, other => Math.Abs(column - other) > Near)) ? 1 : 0;
        }

        return scattered > Samples / 4;
    }

    private readonly struct Job(WeightedGraph graph, bool isScattered, T* input, T* output, PartialSums<T> energies) : IJob
    {
        /// <summary>Rows of one vector that fill a register, or 1 where a row does.</summary>
        private static int RegisterRows
        {
            [MethodImpl(Compile.Inline)]
            get => T.Width == 1 && Vector256.IsHardwareAccelerated ? Vector256<byte>.Count / sizeof(T) : 1;
        }

        public void Execute(int task, int worker) => energies[task] = Rows(graph.Chunks[task], graph.Chunks[task + 1]);

        public T Rows(int from, int to) => !graph.IsUniform ? Weighted(from, to)
            : graph.EntryCount >= (long)ColumnRuns.Shortest * graph.RowCount ? Dense(from, to)
            : Uniform(from, to);

        /// <summary>Prefetches entries of x, eight at a time, until it is well past the row in hand.</summary>
        [MethodImpl(Compile.Inline)]
        private static int* Announce(T* x, int* announced, int* rowEnd, int* limit)
        {
            for (; announced < limit && announced < rowEnd + GathersAhead; announced += 8)
            {
                Prefetch.Line(x + announced[0]);
                Prefetch.Line(x + announced[1]);
                Prefetch.Line(x + announced[2]);
                Prefetch.Line(x + announced[3]);
                Prefetch.Line(x + announced[4]);
                Prefetch.Line(x + announced[5]);
                Prefetch.Line(x + announced[6]);
                Prefetch.Line(x + announced[7]);
            }

            return announced;
        }

        [MethodImpl(Compile.Hot)]
        private T Weighted(nint row, nint lastRow)
        {
            T* x = input, y = output;
            T energy = default;
            fixed (int* offsets = graph.Offsets, columns = graph.Columns)
            fixed (double* weights = graph.Weights, excess = graph.Excess)
            {
                int* announced = columns + offsets[row], limit = isScattered ? columns + offsets[lastRow] - 8 : null;
                for (nint entry = offsets[row]; row < lastRow; row++)
                {
                    announced = Announce(x, announced, columns + offsets[row + 1], limit);
                    T own = x[row], even = excess[row] * own, odd = default;
                    nint last = offsets[row + 1] - 1;
                    for (; entry < last; entry += 2)
                    {
                        even += weights[entry] * (own - x[columns[entry]]);
                        odd += weights[entry + 1] * (own - x[columns[entry + 1]]);
                    }

                    if (entry == last)
                    {
                        even += weights[entry] * (own - x[columns[entry]]);
                        entry++;
                    }

                    even += odd;
                    y[row] = even;
                    energy += own * even;
                }
            }

            return energy;
        }

        /// <summary>An unweighted graph needs only its columns: a third of the memory traffic.</summary>
        [MethodImpl(Compile.Hot)]
        private T Uniform(nint row, nint lastRow)
        {
            T* x = input, y = output;

            // Read first: a sum that is live across this call would be kept in memory.
            double weight = graph.Heaviest;
            T energy = default;
            fixed (int* offsets = graph.Offsets, columns = graph.Columns)
            fixed (double* excess = graph.Excess)
            {
                int* announced = columns + offsets[row], limit = isScattered ? columns + offsets[lastRow] - 8 : null;
                while (row < lastRow)
                {
                    int* column = columns + offsets[row];
                    if (RegisterRows > 1 && row + RegisterRows <= lastRow && ShiftedRows.AreShifted(offsets + row, column, RegisterRows))
                    {
                        MultiplyShifted(x, y, row, column, columns + offsets[row + 1], weight, excess);
                        for (nint stop = row + RegisterRows; row < stop; row += 4)
                        {
                            energy = energy + (x[row] * y[row]) + (x[row + 1] * y[row + 1]) + (x[row + 2] * y[row + 2]) + (x[row + 3] * y[row + 3]);
                        }

                        continue;
                    }

                    for (nint stop = RegisterRows > 1 ? Math.Min(lastRow, row + RegisterRows) : lastRow; row < stop; row++)
                    {
                        int* end = columns + offsets[row + 1];
                        Prefetch.Line(column + ColumnsAhead);
                        announced = Announce(x, announced, end, limit);
                        T own = x[row], sum = (weight * Differences(own, x, column, end)) + (excess[row] * own);
                        y[row] = sum;
                        energy += own * sum;
                        column = end;
                    }
                }
            }

            return energy;
        }

        /// <summary>An unweighted graph with long rows.</summary>
        [MethodImpl(Compile.Hot)]
        private T Dense(nint row, nint lastRow)
        {
            double weight = graph.Heaviest;
            T energy = default;
            fixed (int* offsets = graph.Offsets, columns = graph.Columns)
            {
                for (; row < lastRow; row++)
                {
                    int* ahead = columns + offsets[Math.Min(row + EndsAhead, lastRow)];
                    Prefetch.Line(ahead - 1);
                    Prefetch.Line(ahead);
                    T own = input[row], sum = (weight * ByRuns(row, input, columns + offsets[row], columns + offsets[row + 1])) + (graph.Excess[row] * own);
                    output[row] = sum;
                    energy += own * sum;
                }
            }

            return energy;
        }

        /// <summary>Halves a row's columns until they are runs, for as long as a run passes through their middle.</summary>
        [MethodImpl(Compile.Hot)]
        private static T ByRuns(nint row, T* x, int* column, int* end)
        {
            int* middle = column + ((end - column) / 2);
            return end - column < ColumnRuns.Shortest ? Differences(x[row], x, column, end)
                : ColumnRuns.IsRun(row, column, end) ? ColumnRuns.Differences(x[row], x + *column, x + end[-1] + 1)
                : ColumnRuns.IsRun(row, middle - 4, middle + 4) ? ByRuns(row, x, column, middle) + ByRuns(row, x, middle, end)
                : Differences(x[row], x, column, end);
        }

        /// <summary>A register's worth of rows as the lanes of the first, which gives each the bits that it gets alone.</summary>
        [MethodImpl(Compile.Inline)]
        private static void MultiplyShifted(T* x, T* y, nint row, int* column, int* end, double weight, double* excess)
        {
            Prefetch.Line(column + ColumnsAhead);
            Prefetch.Line(column + ColumnsAhead + 16);
            Prefetch.Line(excess + row + RowsAhead);
            Prefetch.Line(y + row + RowsAhead);
            Prefetch.Line(x + end[-1] + RowsAhead);
            if (typeof(T) == typeof(OneLane))
            {
                FourLanes own = *(FourLanes*)(x + row);
                *(FourLanes*)(y + row) = (weight * Differences(own, x, column, end)) + (*(FourLanes*)(excess + row) * own);
            }
            else
            {
                EightSingles own = *(EightSingles*)(x + row);
                *(EightSingles*)(y + row) = (weight * Differences(own, x, column, end)) + (new EightSingles(((EightLanes*)(excess + row))->Narrow()) * own);
            }
        }

        /// <summary>The sum of own − x[column], where x is read <typeparamref name="TRead"/> at a time.</summary>
        [MethodImpl(Compile.Inline)]
        private static TRead Differences<TRead>(TRead own, T* x, int* column, int* end)
            where TRead : unmanaged, ILanes<TRead>
        {
            TRead sum = default;
            for (; column + 3 < end; column += 4)
            {
                sum += own - *(TRead*)(x + column[0]) + (own - *(TRead*)(x + column[1])) + (own - *(TRead*)(x + column[2]) + (own - *(TRead*)(x + column[3])));
            }

            if (column + 1 < end)
            {
                sum = sum + (own - *(TRead*)(x + column[0])) + (own - *(TRead*)(x + column[1]));
                column += 2;
            }

            return column < end ? sum + (own - *(TRead*)(x + *column)) : sum;
        }
    }
}
