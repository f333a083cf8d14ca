using System.Diagnostics;
using PsSddm.Chains.Auto;
using PsSddm.Distributed.Graphs;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Chains;

/// <summary>Builds a chain that spans the processes: an aggregation where one machine would, and else an elimination.</summary>
internal static class SpreadChainBuilder
{
    /// <summary>Less work than this is not worth a process, so lower levels go to fewer.</summary>
    public const int LeastShare = 1 << 16;

    /// <summary>Aggregation is given up if processes with this share of the entries see no smooth mesh.</summary>
    private const double MostObjecting = 0.25;

    /// <summary>Of the elimination that a solve falls back on from another.</summary>
    private const int FallbackDensity = 3;

    public static InverseChain Build(SddmMatrix matrix, int leastShare, Team team) => Build(matrix, ChainMethod.Auto, team, graph =>
    {
        bool isMesh = IsSmoothMesh(graph, leastShare);
        team.Verbose(isMesh ? "The graph is a mesh with smooth weights: choosing aggregation." : "The graph is no large mesh with smooth weights: choosing elimination.");
        return isMesh
            ? (new SpreadAggregation(matrix.Scale, leastShare, team).Build(graph), ChainLevelKind.Aggregation)
            : (SpreadElimination.Build(graph, matrix.Scale, 1, leastShare, team), ChainLevelKind.Elimination);
    });

    /// <summary>The chain for a solve on which the first has stalled.</summary>
    public static InverseChain Stronger(InverseChain first, int leastShare, Team team) => Build(first.Matrix, ChainMethod.Elimination, team, graph =>
        (SpreadElimination.Build(graph, first.Matrix.Scale, first.Levels[0].Kind == ChainLevelKind.Elimination ? FallbackDensity : 2, leastShare, team), ChainLevelKind.Elimination));

    private static InverseChain Build(SddmMatrix matrix, ChainMethod method, Team team, Func<SpreadGraph, (ChainStage, ChainLevelKind)> build)
    {
        long start = Stopwatch.GetTimestamp();
        (SddmReduction reduction, LocalRows rows) = (SddmReduction.Of(matrix, team), ((MatrixShare)matrix.Share).Rows);
        (ChainStage root, ChainLevelKind kind) = build(new(rows, reduction.Repaired));
        return new(reduction, new HaloStage(root, kind, rows.Halo), method, KeyedRandom.DefaultSeed, Stopwatch.GetElapsedTime(start));
    }

    /// <summary>A search ends at ghosts, so a process with more of them than rows cannot tell a mesh from an expander.</summary>
    private static bool IsSmoothMesh(SpreadGraph spread, int leastShare)
    {
        (LocalRows rows, WeightedGraph graph, Peers peers) = (spread.Rows, spread.Graph, spread.Peers);
        bool objects = graph.EntryCount > 0 && (rows.Count > 2L * rows.Owners.Count || QuickChain.ObjectionTo(GraphTraits.Of(graph)) is not null);
        long entries = peers.Sum(graph.EntryCount);
        return entries >= leastShare
            && peers.Sum(objects ? graph.EntryCount : 0) <= MostObjecting * entries
            && peers.Largest(graph.Heaviest) <= AggregationBuilder.WidestRange * peers.Combine(graph.Lightest, Math.Min);
    }
}
