using PsSddm.Distributed.Graphs;
using PsSddm.Kernels;
using PsSddm.Levels;

namespace PsSddm.Distributed.Chains;

/// <summary>
/// Between two levels: loads on the remaining rows, or groups, add up at their new owners, and potentials come back.
/// The builder completes it after the level above has given back its memory.
/// </summary>
internal sealed class HandOverStage : SpreadStage
{
    /// <summary>From the remaining rows to the next level's.</summary>
    public Links? Links { get; set; }

    /// <summary>Of the next level, with its ghosts.</summary>
    public int RowCount { get; set; }

    public ChainStage? Next { get; set; }

    public override long Bytes => (sizeof(int) * ((long)Links!.Items.Length + Links.Targets.Length)) + Next!.Bytes;

    public override void Describe(List<ChainLevel> levels) => Next!.Describe(levels);

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => new Bound<T>(Links!, Next!.Bind<T>(workspace), workspace.TakeVector<T>(RowCount), workspace.TakeVector<T>(RowCount));

    private sealed class Bound<T>(Links links, ILinearOperator<T> next, Slab<T> loads, Slab<T> potentials) : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        public void Apply(Slab<T> input, Slab<T> output)
        {
            loads.Span.Clear();
            links.Push(input.Span, loads.Span, (first, second) => first + second);
            next.Apply(loads, potentials);
            output.Span.Clear();
            links.Pull(potentials.Span, output.Span);
        }
    }
}
