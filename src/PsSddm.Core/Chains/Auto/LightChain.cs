using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Diagonal;
using PsSddm.Levels.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Auto;

/// <summary>
/// A chain for graphs that mix quickly, where the diagonal is nearly enough. What it misses are small clusters tied by
/// heavy edges, which an elimination of those edges alone repairs, and the constant vector, which one more term does.
/// </summary>
internal static class LightChain
{
    /// <summary>An edge is kept when it carries this share of the diagonal at one of its ends. Lower keeps more, and a third keeps all of a cubic graph.</summary>
    private const double HeavyShare = 0.35;

    /// <summary>The probe fails after this many steps, or that many without a tenfold gain: by then an elimination is as quick.</summary>
    private const int ProbeSteps = 72, ProbePatience = 10;

    /// <summary>The chain, or null if a short solve shows it to be poor, or to miss a weakly tied cluster.</summary>
    public static ChainStage? TryBuild(SddmReduction reduction, int seed, Team team)
    {
        WeightedGraph graph = reduction.Repaired;
        double[] diagonals = graph.KeptDiagonals(team);
        WeightedGraph? heavy = HeavyEdges(graph, diagonals, team);
        ChainStage stage = heavy is null ? DiagonalStage.Of(diagonals, team) : EliminationBuilder.Build(heavy, reduction.Matrix.Scale, seed, team);
        stage = MeanStage.Around(stage, graph);
        ProbeResult probe = ClusterProbe.Run(reduction, stage, ProbeSteps, ProbePatience, team);
        team.Verbose(FormattableString.Invariant(
            $"The diagonal with {heavy?.EdgeCount ?? 0:N0} heavy edges {(probe.Lowest > 0 ? "passed" : "failed")} a probe of {probe.Steps} iterations."));
        return probe.Lowest > 0 ? new ProbedStage(stage, probe) : null;
    }

    /// <summary>The same diagonal with only the heavy edges off it, or null if there are none.</summary>
    private static WeightedGraph? HeavyEdges(WeightedGraph graph, double[] diagonals, Team team) =>
        graph.Heaviest >= HeavyShare * Extremes.Of(diagonals, diagonals.Length, team).Lowest && Subgraph.Of(graph, new Heavy(diagonals), team) is { EdgeCount: > 0 } heavy ? heavy : null;

    private readonly struct Heavy(double[] diagonals) : IEdgeFilter
    {
        [MethodImpl(Compile.Inline)]
        public bool Keeps(int row, int column, double weight) => (weight >= HeavyShare * diagonals[row]) | (weight >= HeavyShare * diagonals[column]);
    }
}
