using PsSddm.Chains;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Tests.HardGraphs;

internal static class ForcedGrids
{
    /// <summary>The aggregation chain that a large grid gets, on any matrix.</summary>
    public static InverseChain GridChain(this SddmMatrix matrix)
    {
        using var team = new Team(1);
        SddmReduction reduction = SddmReduction.Of(matrix, team);
        return AggregationBuilder.CanHold(reduction.Graph)
            ? new(reduction, AggregationBuilder.Build(reduction.Repaired, 1, team, forcesGrids: true), ChainMethod.Aggregation, 1, default)
            : ChainBuilder.Build(matrix, new ChainOptions { Method = ChainMethod.Aggregation }, team);
    }
}
