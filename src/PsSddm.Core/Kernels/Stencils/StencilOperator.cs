using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Stencils;

/// <summary>M·x from a stencil, for iterations in singles, which round the weights as it does.</summary>
/// <param name="unit">Of the stencil's weights.</param>
internal sealed unsafe class StencilOperator<T>(Stencil stencil, double unit, Workspace workspace) : ISystemOperator<T>
    where T : unmanaged, ILanes<T>
{
    private readonly PartialSums<T> _energies = new(workspace, stencil.TaskCount);

    public void Apply(Slab<T> input, Slab<T> output) => ApplyWithEnergy(input, output);

    [MethodImpl(Compile.Hot)]
    public T ApplyWithEnergy(Slab<T> input, Slab<T> output)
    {
        var job = new Job(stencil, (float)unit, input.Checked(stencil.RowCount), output.Checked(stencil.RowCount), _energies);
        workspace.Team.Run(ref job, _energies.TaskCount);
        return _energies.Total();
    }

    private readonly struct Job(Stencil stencil, float unit, T* x, T* y, PartialSums<T> energies) : IJob
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            T* classes = stackalloc T[Stencil.TileRows];
            new Span<T>(classes, Stencil.TileRows).Clear();
            StencilWalk.RunTask(stencil, task, x, new Step(unit, y, classes));
            T total = default;
            for (int row = 0; row < Stencil.TileRows; row++)
            {
                total += classes[row];
            }

            energies[task] = total;
        }
    }

    /// <param name="classes">The energy by a row's place in its tile, which is the same order of summation at any width.</param>
    private readonly struct Step(float unit, T* y, T* classes) : IStencilStep
    {
        public static bool Multiplies => true;

        [MethodImpl(Compile.Inline)]
        public void Take<TRegister>(nint row, TRegister own, TRegister image, TRegister inverse)
            where TRegister : unmanaged, ILanes<TRegister>
        {
            image = unit * image;
            *(TRegister*)(y + row) = image;
            *(TRegister*)(classes + (row & (Stencil.TileRows - 1))) += own * image;
        }
    }
}
