using PsSddm.Levels;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Chains;

/// <summary>A stage that talks to other processes. Every process must apply it at the same time.</summary>
internal abstract class SpreadStage : ChainStage
{
    /// <summary>Its levels are eliminations and aggregations, which miss no cluster.</summary>
    public sealed override double? KnownLowest => 1;

    public sealed override void Save(IArrayWriter writer) => throw new NotSupportedException("A chain that spans processes cannot be saved.");
}
