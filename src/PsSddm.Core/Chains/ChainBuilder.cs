using System.Diagnostics;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains;

internal static class ChainBuilder
{
    public static InverseChain Build(SddmMatrix matrix, ChainOptions options, Team team)
    {
        long start = Stopwatch.GetTimestamp();
        SddmReduction reduction = SddmReduction.Of(matrix, team);
        ChainStage root = DiagonalStage.Build(reduction.Repaired, team);
        return new InverseChain(reduction, root, options.Method, options.Seed, Stopwatch.GetElapsedTime(start));
    }
}
