using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Diagonal;
using PsSddm.Levels.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Auto;

/// <summary>Chooses, from cheap measurements, the inexact chain with the least time for one build and one solve.</summary>
internal sealed class QuickChain
{
    /// <summary>With this share of every diagonal in excess, the diagonal alone gives a condition number under 20.</summary>
    private const double DominantShare = 0.1;

    /// <summary>Below this many entries every method takes milliseconds, and elimination is the steadiest.</summary>
    private const int SmallGraph = 1 << 14;

    /// <summary>On an expander, or from this mean degree, elimination fills in heavily and a light chain is worth a probe.</summary>
    private const double DenseDegree = 40;

    /// <summary>Rougher weights than this fail the probe, so it is not made.</summary>
    private const double MostLightRoughness = 1.3;

    /// <summary>From this roughness of the weights, aggregation needs more iterations than its cheap build is worth.</summary>
    private const double MostRoughness = 0.7;

    /// <summary>From this share of rows on chains and trees, which eliminate exactly, elimination wins.</summary>
    private const double MostThinShare = 0.2;

    /// <summary>A light core saves a quarter of an elimination's build and may double its iterations, so from this many solves it is not offered.</summary>
    private const double RepayingSolves = 4;

    private readonly SddmReduction _reduction;
    private readonly bool _mayBeLight, _mayHaveLightCore, _isDominant;
    private readonly int _seed;
    private readonly Team _team;

    /// <param name="mayBeLight">False where the spectrum matters, and not only the speed of conjugate gradients.</param>
    /// <param name="solves">How many the chain is to serve.</param>
    public QuickChain(SddmReduction reduction, int seed, bool mayBeLight, Team team, double solves = 1)
    {
        (_reduction, _seed, _mayBeLight, _team, _isDominant) = (reduction, seed, mayBeLight, team, IsStronglyDominant(reduction.Graph));
        _mayHaveLightCore = mayBeLight && solves < RepayingSolves;
        Traits = reduction.Graph.EntryCount < SmallGraph ? null : GraphTraits.Of(reduction.Graph, team);
        if (Traits is not null)
        {
            team.Verbose($"Measured {Traits}.");
        }
    }

    /// <summary>Null for a small graph.</summary>
    public GraphTraits? Traits { get; }

    /// <summary>What the chain is likely to cost, before it is built.</summary>
    public ChainCost Forecast => (_isDominant ? ChainCost.Diagonal : TriesLight ? ChainCost.Light : Objection is null ? ChainCost.Aggregation : ChainCost.Elimination).For(_reduction.Graph);

    private bool TriesLight => _mayBeLight && Traits is { Roughness: < MostLightRoughness } && (Traits.IsExpanding || Traits.MeanDegree >= DenseDegree);

    private string? Objection => ObjectionTo(Traits);

    /// <summary>What speaks against aggregation.</summary>
    public static string? ObjectionTo(GraphTraits? traits) => traits is null ? "The matrix is small"
        : !traits.IsMeshLike ? "The graph is not mesh-like"
        : traits.ThinShare >= MostThinShare ? "Much of the graph is chains and trees"
        : traits.Roughness >= MostRoughness ? "The weights are rough"
        : null;

    /// <summary>Whether it is aggregation, whose iterations vary least.</summary>
    public bool Aggregates => !_isDominant && !TriesLight && Objection is null;

    public (SddmReduction Reduction, ChainStage Root) Build()
    {
        if (_isDominant)
        {
            _team.Verbose("Every row is strongly dominant, so the diagonal is enough.");
            return (_reduction, DiagonalStage.Build(_reduction.Graph, _team));
        }

        if (TriesLight && LightChain.TryBuild(_reduction, Traits!, _seed, _team) is { } light)
        {
            return (_reduction, light);
        }

        _team.Verbose(Objection is null ? "The graph is a mesh with smooth weights: choosing aggregation." : $"{Objection}: choosing elimination.");
        return Objection is null ? MethodBuilder.Aggregate(_reduction, Traits, _seed, _team) : Eliminate(1);
    }

    public (SddmReduction Reduction, ChainStage Root) Eliminate(int density) =>
        MethodBuilder.Eliminate(_reduction, Traits, _seed, density, _team, _mayHaveLightCore && Traits is { IsMeshLike: false } ? TryLightCore : null, mayThin: _mayBeLight && density == 1 && Traits is { Roughness: >= MostRoughness });

    /// <summary>A stage for the rows that an exact level has left.</summary>
    public ChainStage FinishCore(WeightedGraph core, int density) =>
        (_mayBeLight ? TryLightCore(core) : null) ?? EliminationBuilder.Build(core, _reduction.Matrix.Scale, _seed, _team, density);

    private static bool IsStronglyDominant(WeightedGraph graph)
    {
        int row = 0;
        while (row < graph.RowCount && graph.Excess[row] >= DominantShare * graph.Diagonal(row))
        {
            row++;
        }

        return row == graph.RowCount;
    }

    private ChainStage? TryLightCore(WeightedGraph core)
    {
        _team.Verbose(FormattableString.Invariant($"Elimination has left a dense core of {core.RowCount:N0} rows."));

        // A core of many small clusters is dense too, and would only fail the probe.
        return GraphTraits.Of(core, _team) is { IsExpanding: true } traits
            ? LightChain.TryBuild(SddmReduction.Of(new SddmMatrix(core, RowNames.Numbered(core.RowCount), _team), _team), traits, _seed, _team)
            : null;
    }
}
