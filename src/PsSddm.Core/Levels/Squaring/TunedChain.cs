using PsSddm.Kernels;
using PsSddm.Levels.Cholesky;
using PsSddm.Levels.Elimination;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Sampling;

namespace PsSddm.Levels.Squaring;

/// <summary>The paper's construction with a budget of edges in place of its per-level ε, and a measured gap in place of its depth.</summary>
internal sealed class TunedChain(SddmReduction reduction, ChainOptions options, Team team) : IDisposable
{
    /// <summary>The last stored level has this gap, and its square twice that. Less saves a level, and costs iterations.</summary>
    private const double GapGoal = 0.15;

    /// <summary>A first self-loop of this share of a row's weights keeps the spectrum of D⁻¹A above −0.6. More takes more levels.</summary>
    private const double Laziness = 0.25;

    /// <summary>A measured gap is an upper bound, of which this share is relied on.</summary>
    private const double TrustedShare = 0.8;

    /// <summary>Z doubles a mode at every level, so by now it would be amplifying rounding errors alone.</summary>
    private const int MostLevels = 64;

    /// <summary>A smaller level costs too little to be worth a merge's error.</summary>
    private const int LeastMergedRows = 1024;

    /// <summary>Partition's leverages add up to several times the rows, so it is sampled at this share of the budget.</summary>
    private const double PartitionShare = 0.75;

    /// <summary>From here the build takes seconds, and the sketch's dead elimination would add 100 MB or more to its peak.</summary>
    private const int LeastCollectedEntries = 1 << 21;

    private const string Subject = "A squaring chain for this matrix", Advice = "Use -Method Auto, whose chains are smaller.";

    private readonly Workspace _workspace = new(team);
    private readonly int _rows = reduction.Graph.RowCount;
    private Slab<EightSingles>? _sketch;

    /// <param name="edgesPerRow">Infinite for exact squares.</param>
    /// <param name="lastEpsilon">What ending the chain may cost, or null for whatever is fastest, which also lets rows merge.</param>
    /// <param name="spareLevels">Levels beyond those that the measured gap asks for.</param>
    public SquaringStage Build(double edgesPerRow, double? lastEpsilon, int spareLevels = 0)
    {
        if (options.Sparsifier == SparsifierMethod.Barrier)
        {
            BarrierSparsifier.RequireSmall(reduction);
        }

        double expectedPerRow = Math.Min(edgesPerRow, _rows / 2.0), entries = 2 * expectedPerRow * _rows, levelBytes = ChainConstruction.LevelBytes(_rows, entries);
        double scratchBytes = ChainConstruction.ScratchBytes(_rows, Math.Max(entries, reduction.Graph.EntryCount) * (options.Sparsifier == SparsifierMethod.Resistance ? 1 : 6));
        MemoryBudget.Require(scratchBytes + (2 * levelBytes), Subject, Advice);

        using var workspace = new Workspace(team);
        var construction = new ChainConstruction(reduction.Repaired, reduction.Matrix.Scale, expectedPerRow, workspace);
        ISquarer squarer = Squarer(construction.Assembler, edgesPerRow, workspace);
        RowMerger? merger = lastEpsilon is null && _rows >= LeastMergedRows ? new(construction.Units, LeastMergedRows, options.Seed, workspace) : null;
        var tracker = new GapTracker(construction.Units, NullSpace.Of(reduction, team), options.Seed, workspace);
        int? depth = null;
        SquaringStage stage = construction.Run(Laziness, squarer, levels =>
        {
            double gap = depth is null ? tracker.Estimate(levels[^1], GapGoal) : 1;
            depth ??= gap >= GapGoal ? levels.Count + ExtraLevels(gap, lastEpsilon) + spareLevels : null;
            int left = depth - levels.Count ?? (int)Math.Ceiling(Math.Log2(GapGoal / Math.Max(gap, GapGoal / 1024)));
            double share = (double)levels[^1].RowCount / _rows;
            MemoryBudget.Require(left > 0 ? share * (scratchBytes + ((merger is null ? left : 1) * levelBytes)) : 0, Subject, Advice);
            return Math.Min(left, MostLevels - levels.Count);
        }, merger);
        team.Verbose(FormattableString.Invariant($"Squared {stage.Levels.Length} times, with the {options.Sparsifier} sparsifier."));
        return stage;
    }

    public void Dispose() => _workspace.Dispose();

    /// <summary>Propositions 5.1 and 5.4: k more levels leave the diagonal within about (1 − gap)^(2^(k+1)) of the last one.</summary>
    private static int ExtraLevels(double gap, double? lastEpsilon) =>
        lastEpsilon is { } epsilon ? (int)Math.Max(0, Math.Ceiling(Math.Log2(Math.Log(Math.Max(epsilon, 1e-16)) / Math.Log(1 - (TrustedShare * gap)))) - 1) : 0;

    private ISquarer Squarer(SplittingAssembler assembler, double edgesPerRow, Workspace workspace)
    {
        if (double.IsInfinity(edgesPerRow))
        {
            return new DenseSquare(assembler, null, options.Seed, team);
        }

        if (options.Sparsifier == SparsifierMethod.Barrier)
        {
            double epsilon = BarrierSparsifier.EpsilonFor(2 * edgesPerRow);
            return new SparsifiedSquare(new DenseSquare(assembler, null, options.Seed, team), assembler, (edges, rows, _) => BarrierSparsifier.Sparsify(edges, rows, epsilon, DenseFactor.Basis, team), team);
        }

        // Merged levels are small, so they can afford more edges a row: twice as many once a sixteenth of the rows is left.
        double Budget(int rows) => edgesPerRow * Math.Min(2, Math.Sqrt(Math.Sqrt((double)_rows / rows)));

        bool partition = options.Sparsifier == SparsifierMethod.Partition;
        var sampled = new SampledSquare(assembler, partition ? default : _sketch ??= Sketch(), Budget, options.Seed, workspace);
        double oversampling = PartitionShare * edgesPerRow;
        return !partition ? sampled : new SparsifiedSquare(
            sampled,
            assembler,
            (edges, rows, index) => LeverageSampler.Sample(edges, PartitionSparsifier.Leverages(edges, rows, oversampling, options.Seed + index, team), oversampling, rows, options.Seed, index, team),
            team);
    }

    /// <summary>One projection of M₀ serves every level, since it is in M₀'s norm that a level's errors reach Z.</summary>
    private Slab<EightSingles> Sketch()
    {
        Slab<EightSingles> points = _workspace.Take<EightSingles>(_rows);
        FillSketch(points);
        if (reduction.Graph.EntryCount >= LeastCollectedEntries)
        {
            PagePool.TrimWithHeap();
        }

        return points;
    }

    private void FillSketch(Slab<EightSingles> points)
    {
        (WeightedGraph graph, double scale) = (reduction.Repaired, reduction.Matrix.Scale);
        using var scratch = new Workspace(team);
        ChainStage inverse = EliminationBuilder.Build(graph, scale, options.Seed, team);
        ResistanceSketch.Fill(points, graph, scale, inverse.Bind<FourLanes>(scratch), options.Seed, scratch);
    }
}
