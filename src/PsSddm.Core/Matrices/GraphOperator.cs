using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>M·x for a graph with positive weights, as a sum of weighted differences: accurate where D·x − A·x would cancel.</summary>
internal sealed unsafe class GraphOperator<T>(WeightedGraph graph, Workspace workspace) : ISystemOperator<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>How far ahead the stream of columns is prefetched.</summary>
    private const int ColumnsAhead = 512;

    /// <summary>And the entries of x that they name, where those are scattered.</summary>
    private const int GathersAhead = 32;

    private readonly Slab<T> _energies = workspace.Take<T>(graph.Chunks.Length - 1);
    private readonly bool _isScattered = (long)graph.RowCount * sizeof(T) > Prefetch.CachedBytes && IsScattered(graph);

    public void Apply(Slab<T> input, Slab<T> output) => ApplyWithEnergy(input, output);

    [MethodImpl(Compile.Hot)]
    public T ApplyWithEnergy(Slab<T> input, Slab<T> output)
    {
        var job = new Job(graph, _isScattered, input.Checked(graph.RowCount), output.Checked(graph.RowCount), _energies.Pointer);
        workspace.Team.Run(ref job, _energies.Length);
        T total = default;
        foreach (T energy in _energies.Span)
        {
            total += energy;
        }

        return total;
    }

    /// <summary>Writes some rows of M·x to the start of <paramref name="image"/>, on this thread.</summary>
    public void MultiplyRows(Slab<T> input, int first, int count, T* image) =>
        new Job(graph, _isScattered, input.Checked(graph.RowCount), image - first, null).Rows(first, first + count);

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

    private readonly struct Job(WeightedGraph graph, bool isScattered, T* input, T* output, T* energies) : IJob
    {
        public void Execute(int task, int worker) => energies[task] = Rows(graph.Chunks[task], graph.Chunks[task + 1]);

        public T Rows(int from, int to) => graph.IsUniform ? Uniform(from, to) : Weighted(from, to);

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
                for (int* column = announced; row < lastRow; row++)
                {
                    T own = x[row], sum = default;
                    int* end = columns + offsets[row + 1];
                    Prefetch.Line(column + ColumnsAhead);
                    announced = Announce(x, announced, end, limit);
                    for (; column + 3 < end; column += 4)
                    {
                        sum += own - x[column[0]] + (own - x[column[1]]) + (own - x[column[2]] + (own - x[column[3]]));
                    }

                    if (column + 1 < end)
                    {
                        sum = sum + (own - x[column[0]]) + (own - x[column[1]]);
                        column += 2;
                    }

                    if (column < end)
                    {
                        sum += own - x[*column++];
                    }

                    y[row] = sum = (weight * sum) + (excess[row] * own);
                    energy += own * sum;
                }
            }

            return energy;
        }
    }
}
