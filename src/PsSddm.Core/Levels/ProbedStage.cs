using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels;

/// <summary>A stage that has passed the <see cref="ClusterProbe"/>. It is saved without this, and probed again once loaded.</summary>
internal sealed class ProbedStage(ChainStage inner, ProbeResult result) : ChainStage
{
    public override long Bytes => inner.Bytes;

    public override bool TakesSingles => inner.TakesSingles;

    public override double? KnownLowest => result.Lowest;

    public double Height => result.Height;

    public override void Describe(List<ChainLevel> levels) => inner.Describe(levels);

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => inner.Bind<T>(workspace);

    public override void Save(IArrayWriter writer) => inner.Save(writer);
}
