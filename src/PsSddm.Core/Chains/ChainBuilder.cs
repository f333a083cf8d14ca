using System.Diagnostics;
using PsSddm.Chains.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains;

internal static class ChainBuilder
{
    public static InverseChain Build(SddmMatrix matrix, ChainOptions options, Team team)
    {
        long start = Stopwatch.GetTimestamp();
        SddmReduction reduction = SddmReduction.Of(matrix, team);
        ChainStage root = options.Method == ChainMethod.Aggregation ? Aggregation.AggregationBuilder.Build(reduction.Repaired, matrix.Scale, options.Seed, team) : EliminationBuilder.Build(reduction.Repaired, matrix.Scale, options.Seed, team);
        return new InverseChain(reduction, root, options.Method, options.Seed, Stopwatch.GetElapsedTime(start));
    }
}
