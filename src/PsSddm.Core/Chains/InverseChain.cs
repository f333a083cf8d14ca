using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra.Solvers;
using PsSddm.Chains;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Cholesky;
using PsSddm.Levels.Elimination;
using PsSddm.Levels.LowRank;
using PsSddm.Levels.Refinement;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm;

/// <summary>A fixed symmetric linear operator Z that approximates a matrix's inverse, or its pseudo-inverse if it is singular.</summary>
public sealed class InverseChain
{
    /// <summary>Bounds on a probe of the finished chain. They are wide, since one that fails hands every solve on to an elimination.</summary>
    private const int ProbeSteps = 2000, ProbePatience = 400;

    /// <summary>An answer that cannot be had otherwise is worth an exact factor that costs this many solves.</summary>
    private const int SolvesForAnAnswer = 50;

    private readonly Kept<Spectrum> _spectrum = new();
    private readonly Kept<InverseChain> _fallback = new();
    private readonly Kept<StrongBox<InverseChain?>> _exact = new();
    private readonly Kept<StrongBox<double>> _lowest = new();
    private bool? _isLoadedLight, _mayBeThinned;

    internal InverseChain(SddmReduction reduction, ChainStage root, ChainMethod method, int seed, TimeSpan buildTime)
    {
        (Reduction, Root, Method, Seed, BuildTime) = (reduction, root, method, seed, buildTime);
        List<ChainLevel> levels = [];
        root.Describe(levels);
        Levels = new BriefList<ChainLevel>(levels);
    }

    public SddmMatrix Matrix => Reduction.Matrix;

    public ChainMethod Method { get; }

    /// <summary>Whether the chain is a complete factorisation, and so the inverse itself up to rounding.</summary>
    public bool IsExact => Root is CholeskyStage { IsComplete: true } or LowRankStage;

    /// <summary>The number of levels.</summary>
    public int Depth => Levels.Count;

    public long NonZeroCount => Levels.Sum(level => level.NonZeroCount);

    /// <summary>Memory that the chain holds beyond its matrix, with any stronger chain that a solve has had to build.</summary>
    public long Bytes => Root.Bytes + (_fallback.Value?.Bytes ?? 0) + (_exact.Value?.Value?.Bytes ?? 0)
        + (Reduction.Graph == Matrix.Graph ? 0 : (12L * Reduction.Graph.EntryCount) + (16L * Reduction.Graph.RowCount));

    public int Seed { get; }

    public TimeSpan BuildTime { get; }

    public ReadOnlyCollection<ChainLevel> Levels { get; }

    internal SddmReduction Reduction { get; }

    internal ChainStage Root { get; }

    /// <summary>How it was asked for. A saved chain does not say.</summary>
    internal ChainOptions? Options { get; init; }

    /// <summary>The graph that an updated chain's groups were made for.</summary>
    internal WeightedGraph? Grouped { get; init; }

    /// <summary>Whether the chain is a factor of the very matrix, with no row repaired, so that applying it solves.</summary>
    internal bool IsDirect => Root is CholeskyStage { IsComplete: true } && Reduction.Repaired == Reduction.Graph;

    /// <summary>Whether the chain is an elimination of the whole graph. A light chain of a singular matrix, once loaded, differs only in lacking a ground.</summary>
    internal bool EliminatesAll => Root is EliminationStage { IsComplete: true } && !IsLoadedLight && !MayBeThinned;

    /// <summary>Whether Auto chose something cheaper than elimination, on measurements that a rare graph defeats.</summary>
    internal bool HasFallback => Method == ChainMethod.Auto && !IsExact && !EliminatesAll && Root is not RefinementStage;

    /// <summary>Asked of the graph, since a saved chain does not say.</summary>
    private bool MayBeThinned => _mayBeThinned ??= Method == ChainMethod.Auto && Options?.Epsilon is null && Backbone.MayThin(Reduction.Graph);

    private bool IsLoadedLight => _isLoadedLight ??= Method == ChainMethod.Auto && Root is EliminationStage { IsComplete: true } stage
        && Extremes.Of(Matrix.Graph.Excess).Highest <= 0 && (Reduction.HasTwins || stage.GroundCount < Matrix.Nullity);

    /// <summary>Z·b, for any form of vector that the cmdlets take.</summary>
    public double[] Apply(object b)
    {
        using var team = new Team();
        return ApplyAll([VectorInput.From(b).Bind(Matrix.RowNames)], team)[0];
    }

    public IPreconditioner<double> ToMathNet() => new MathNetPreconditioner(this);

    public override string ToString() => FormattableString.Invariant($"{Method} chain, {Depth} levels, {NonZeroCount:N0} nonzeros");

    /// <summary>Z times each vector, a block at a time.</summary>
    internal double[][] ApplyAll(double[][] vectors, Team team)
    {
        using var context = SolveContext.Open(this, team);
        return context.Apply(vectors);
    }

    /// <summary>The ends of the spectrum of Z·M off the null space, measured on first need.</summary>
    internal Spectrum Spectrum(Team team) => _spectrum.Get(team, () => StageSystem.Measure(Reduction, Root, Seed, team));

    /// <summary>An elimination chain for the same matrix, built on first need.</summary>
    internal InverseChain Fallback(Team team) => _fallback.Get(team, () => ChainBuilder.Build(Matrix, new ChainOptions { Method = ChainMethod.Elimination, Seed = Seed }, team));

    /// <summary>An exact factor of the same matrix, built on first need, or null if that costs too much.</summary>
    internal InverseChain? Exact(Team team) => Root is CholeskyStage { IsComplete: true } ? this : _exact.Get(team, () => new(ExactChain.TryBuild(Matrix, SolvesForAnAnswer, team))).Value;

    /// <summary>As <see cref="ChainStage.KnownLowest"/>, with a probe on first need. It is 0 if the chain cannot vouch for an answer.</summary>
    internal double Lowest(Team team) =>
        (IsLoadedLight ? null : Root.KnownLowest) ?? _lowest.Get(team, () => new(ClusterProbe.Run(Reduction, Root, ProbeSteps, ProbePatience, team).Lowest)).Value;
}
