using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>M·x for a graph with positive weights, as a sum of weighted differences: accurate where D·x − A·x would cancel.</summary>
internal sealed unsafe class GraphOperator<T>(WeightedGraph graph, Workspace workspace) : ISystemOperator<T>
    where T : unmanaged, ILanes<T>
{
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
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            T* x = input, y = output;
            T energy = default;
            fixed (int* offsets = graph.Offsets, columns = graph.Columns)
            fixed (double* weights = graph.Weights, excess = graph.Excess)
            {
                nint row = graph.Chunks[task], lastRow = graph.Chunks[task + 1];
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

            energies[task] = energy;
        }
    }
}
