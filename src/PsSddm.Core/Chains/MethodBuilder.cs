using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Levels.Cholesky;
using PsSddm.Levels.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains;

/// <summary>Starts an elimination or aggregation chain: checks that it will fit, and reorders the rows where that pays.</summary>
internal static class MethodBuilder
{
    /// <summary>With more far edges than this, the given order has too little locality.</summary>
    private const double MostFarShare = 0.15;

    /// <summary>Elimination needs locality only for the cache, which holds this many rows in any order.</summary>
    private const int CachedRows = 1 << 15;

    // Generous estimates of the bytes at the peak of a build.
    private const double EliminationPerEntry = 60, AggregationPerEntry = 30, PerRow = 100;

    public static (SddmReduction Reduction, ChainStage Root) Eliminate(SddmReduction reduction, GraphTraits? traits, int seed, int density, Team team, Func<WeightedGraph, ChainStage?>? finishCore = null, bool mayThin = false)
    {
        RequireMemory(reduction, EliminationPerEntry * density, "An elimination chain", density > 1 ? "Try a larger -Epsilon, or none." : "-Method Aggregation takes about half as much on meshes.");
        reduction = reduction.Graph.RowCount > CachedRows ? Localized(reduction, traits, team) : reduction;
        return (reduction, EliminationBuilder.Build(reduction.Repaired, reduction.Matrix.Scale, seed, team, density, finishCore, mayThin));
    }

    public static (SddmReduction Reduction, ChainStage Root) Aggregate(SddmReduction reduction, GraphTraits? traits, int seed, Team team)
    {
        if (!AggregationBuilder.CanHold(reduction.Graph))
        {
            team.Verbose("The weights span more than single precision holds, so every level is an elimination.");
            return Eliminate(reduction, traits, seed, 1, team);
        }

        RequireMemory(reduction, AggregationPerEntry, "An aggregation chain", "Free some memory, or raise the GC heap limit if one is set.");
        reduction = LevelGraph.HasBlocks(reduction.Graph) ? Localized(reduction, traits, team) : reduction;
        return (reduction, AggregationBuilder.Build(reduction.Repaired, seed, team));
    }

    public static (SddmReduction Reduction, ChainStage Root) Factor(SddmReduction reduction, CholeskyPattern pattern, Team team)
    {
        team.Verbose(FormattableString.Invariant($"The exact factor has {pattern.Entries:N0} entries, and takes {pattern.Bytes / 1048576.0:N1} MB and {pattern.Work:0.0e0} operations."));
        return (reduction, pattern.Factor(reduction.Repaired, team));
    }

    private static void RequireMemory(SddmReduction reduction, double perEntry, string chain, string advice) =>
        MemoryBudget.Require((perEntry * reduction.Graph.EntryCount) + (PerRow * reduction.Graph.RowCount), $"{chain} for this matrix", advice);

    private static SddmReduction Localized(SddmReduction reduction, GraphTraits? traits, Team team)
    {
        traits ??= GraphTraits.Of(reduction.Graph, team);

        // No order makes an expander local.
        if (traits.FarShare <= MostFarShare || traits.IsExpanding || reduction.Order is not null)
        {
            return reduction;
        }

        team.Verbose("The rows are in no local order: reordering them breadth first.");
        return reduction.Reordered(RowOrder.BreadthFirst(reduction.Graph, team), team);
    }
}
