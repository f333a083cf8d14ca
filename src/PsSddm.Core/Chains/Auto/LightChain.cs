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
/// If that fails a probe, the elimination also takes the edges of any <see cref="SlowRows"/>.
/// </summary>
internal static class LightChain
{
    /// <summary>An edge is kept when it carries this share of the diagonal at one of its ends. Lower keeps more, and a third keeps all of a cubic graph.</summary>
    private const double HeavyShare = 0.35;

    /// <summary>The probe fails after this many steps, or that many without a tenfold gain: by then an elimination is as quick.</summary>
    private const int ProbeSteps = 72, ProbePatience = 10;

    /// <summary>Rows that mix slowly keep all their edges, unless they hold more than this share: an elimination is then as quick.</summary>
    private const double MostSlowShare = 0.3;

    /// <summary>With less growth, as among points in five dimensions, the bulk of the graph is too slow for any rows to stand out.</summary>
    private const double QuickGrowth = 3;

    /// <summary>The chain, or null if a short solve shows it to be poor, or to miss a weakly tied cluster.</summary>
    public static ChainStage? TryBuild(SddmReduction reduction, GraphTraits traits, int seed, Team team)
    {
        WeightedGraph graph = reduction.Repaired;
        double[] diagonals = graph.KeptDiagonals(team);
        WeightedGraph? heavy = HeavyEdges(graph, diagonals, team);
        ChainStage stage = heavy is null ? DiagonalStage.Of(diagonals, team) : Eliminate(heavy);
        if (TryProbe(stage, heavy, "heavy edges") is { } probed)
        {
            return probed;
        }

        if (traits.Growth < QuickGrowth || SlowRows.TryFind(reduction, stage, MostSlowShare, seed, team) is not { } isSlow)
        {
            return null;
        }

        WeightedGraph fringe = Subgraph.Of(graph, new HeavyOrSlow(new(diagonals), isSlow), team);
        return TryProbe(Eliminate(fringe), fringe, "heavy or slow edges");

        ChainStage Eliminate(WeightedGraph kept) => EliminationBuilder.Build(kept, reduction.Matrix.Scale, seed, team);

        ProbedStage? TryProbe(ChainStage inner, WeightedGraph? kept, string edges)
        {
            ChainStage whole = MeanStage.Around(inner, graph);
            ProbeResult probe = ClusterProbe.Run(reduction, whole, ProbeSteps, ProbePatience, team);
            team.Verbose(FormattableString.Invariant($"The diagonal with {kept?.EdgeCount ?? 0:N0} {edges} {(probe.Lowest > 0 ? "passed" : "failed")} a probe of {probe.Steps} iterations."));
            return probe.Lowest > 0 ? new(whole, probe) : null;
        }
    }

    /// <summary>The same diagonal with only the heavy edges off it, or null if there are none.</summary>
    private static WeightedGraph? HeavyEdges(WeightedGraph graph, double[] diagonals, Team team) =>
        graph.Heaviest >= HeavyShare * Extremes.Of(diagonals, diagonals.Length, team).Lowest && Subgraph.Of(graph, new Heavy(diagonals), team, readByColumn: diagonals) is { EdgeCount: > 0 } heavy ? heavy : null;

    private readonly struct Heavy(double[] diagonals) : IEdgeFilter
    {
        [MethodImpl(Compile.Inline)]
        public bool Keeps(int row, int column, double weight) => (weight >= HeavyShare * diagonals[row]) | (weight >= HeavyShare * diagonals[column]);
    }

    private readonly struct HeavyOrSlow(Heavy heavy, bool[] isSlow) : IEdgeFilter
    {
        [MethodImpl(Compile.Inline)]
        public bool Keeps(int row, int column, double weight) => isSlow[row] | isSlow[column] | heavy.Keeps(row, column, weight);
    }
}
