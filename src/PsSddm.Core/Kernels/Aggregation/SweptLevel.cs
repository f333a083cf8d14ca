using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>A level on any graph. It smooths by a forward and a backward sweep.</summary>
/// <param name="Excess">Each row's excess, on a level that is visited twice.</param>
internal sealed record SweptLevel(Smoother Smoother, int[] Groups, int[] BlockGroups, double Gain, (double A, double B) Polynomial, double[] Excess)
    : GroupedLevel(Smoother.Blocks, Groups, BlockGroups, Gain, Polynomial)
{
    public override long NonZeroCount => Smoother.NonZeroCount;

    public override long Bytes => base.Bytes + Smoother.Bytes + (8L * Excess.Length);

    public override ILinearOperator<T> Bind<T>(ILinearOperator<T>? next, Workspace workspace) => new Bound<T>(this, next, workspace);

    private sealed unsafe class Bound<T>(SweptLevel level, ILinearOperator<T>? next, Workspace workspace) : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly Slab<T> _inflows = workspace.Take<T>(level.Smoother.BorderOffsets[^1]), _grouped = level.TakeSlots<T>(workspace), _corrections = level.TakeSlots<T>(workspace);
        private readonly Slab<T> _secondInput = workspace.Take<T>(level.Excess.Length);

        [MethodImpl(Compile.Hot)]
        public void Apply(Slab<T> input, Slab<T> output)
        {
            T* b = input.Checked(level.Smoother.RowCount), x = output.Checked(level.Smoother.RowCount);
            Cycle(b, x);
            if (level.Polynomial.B != 0)
            {
                var residual = new LevelKernels.Residual<T>(level, x, b, _secondInput.Checked(level.Smoother.RowCount));
                workspace.Team.Run(ref residual, level.Smoother.BlockCount);
                Cycle(_secondInput.Pointer, x);
            }
        }

        [MethodImpl(Compile.Hot)]
        private void Cycle(T* b, T* x)
        {
            Team team = workspace.Team;
            int blocks = level.Smoother.BlockCount, together = blocks % (2 * team.Size) == 0 ? 2 : 1;
            var down = new LevelKernels.SweepDown<T>(level, b, x, _grouped.Pointer, together);
            team.Run(ref down, blocks / together);
            var across = new LevelKernels.CrossDown<T>(level, x, _grouped.Pointer, _inflows.Pointer);
            team.Run(ref across, _inflows.Length > 0 ? blocks : 0);
            next?.Apply(_grouped, _corrections);
            var up = new LevelKernels.SweepUp<T>(level, _inflows.Pointer, _corrections.Pointer, x, together);
            team.Run(ref up, blocks / together);
        }
    }
}
