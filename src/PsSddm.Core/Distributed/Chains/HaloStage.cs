using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Chains;

/// <summary>
/// The top of a chain that spans processes. It fills the ghosts of Z·r. An iteration's directions and answers are sums
/// of such vectors, so their ghosts are right too, and the product with the matrix needs no message of its own.
/// </summary>
internal sealed class HaloStage(ChainStage inner, ChainLevelKind kind, IHalo halo) : SpreadStage
{
    public override long Bytes => inner.Bytes;

    public override void Describe(List<ChainLevel> levels)
    {
        // A process may have no level of its own.
        levels.Add(new(0, kind, 0, 0));
        inner.Describe(levels);
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => new Bound<T>(inner.Bind<T>(workspace.Local), halo);

    public override ISystemOperator<T>? OwnMatrix<T>(Workspace workspace) => inner.OwnMatrix<T>(workspace);

    private sealed class Bound<T>(ILinearOperator<T> inner, IHalo halo) : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        public void Apply(Slab<T> input, Slab<T> output)
        {
            inner.Apply(input, output);
            halo.Fill(output.Span);
        }
    }
}
