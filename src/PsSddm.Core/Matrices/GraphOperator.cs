using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>M·x for a graph with positive weights, as a sum of weighted differences: accurate where D·x − A·x would cancel.</summary>
internal sealed unsafe class GraphOperator<T>(WeightedGraph graph, Workspace workspace) : ISystemOperator<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>How far ahead the stream of columns is prefetched.</summary>
    private const int ColumnsAhead = 512;

    private readonly Slab<T> _energies = workspace.Take<T>(graph.Chunks.Length - 1);

    public void Apply(Slab<T> input, Slab<T> output) => ApplyWithEnergy(input, output);

    [MethodImpl(Compile.Hot)]
    public T ApplyWithEnergy(Slab<T> input, Slab<T> output)
    {
        var job = new Job(graph, input.Checked(graph.RowCount), output.Checked(graph.RowCount), _energies.Pointer);
        workspace.Team.Run(ref job, _energies.Length);
        T total = default;
        foreach (T energy in _energies.Span)
        {
            total += energy;
        }

        return total;
    }

    private readonly struct Job(WeightedGraph graph, T* input, T* output, T* energies) : IJob
    {
        public void Execute(int task, int worker) =>
            energies[task] = graph.IsUniform ? Uniform(graph.Chunks[task], graph.Chunks[task + 1]) : Weighted(graph.Chunks[task], graph.Chunks[task + 1]);

        [MethodImpl(Compile.Hot)]
        private T Weighted(nint row, nint lastRow)
        {
            T* x = input, y = output;
            T energy = default;
            fixed (int* offsets = graph.Offsets, columns = graph.Columns)
            fixed (double* weights = graph.Weights, excess = graph.Excess)
            {
                for (nint entry = offsets[row]; row < lastRow; row++)
                {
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
                for (int* column = columns + offsets[row]; row < lastRow; row++)
                {
                    T own = x[row], sum = default;
                    int* end = columns + offsets[row + 1];
                    Prefetch.Line(column + ColumnsAhead);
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
