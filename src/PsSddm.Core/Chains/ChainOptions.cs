using PsSddm.Runtime;

namespace PsSddm.Chains;

internal sealed record ChainOptions
{
    public ChainMethod Method { get; init; }

    /// <summary>The promised distance between Z and M⁻¹, or null for the least build-plus-solve time.</summary>
    public double? Epsilon { get; init; }

    public int Seed { get; init; } = KeyedRandom.DefaultSeed;
}
