using PsSddm.Analysis.Quality;
using PsSddm.Chains;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Levels.Diagonal;
using PsSddm.Levels.Elimination;
using PsSddm.Levels.Refinement;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Chains;

/// <summary>What the solve and the measurements rely on in any stage, and how they meet one that breaks it.</summary>
public sealed class StageContractTests : IDisposable
{
    private readonly Team _team = new(1);

    public void Dispose() => _team.Dispose();

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(0)]
    public void ABrokenChainNeverMeasuresAsExact(double entry)
    {
        SddmMatrix path = ModelProblems.Grid([30], GridBoundary.Fixed, 0, _team);
        var chain = new InverseChain(SddmReduction.Of(path, _team), new DiagonalStage([.. Enumerable.Repeat(entry, 30)]), ChainMethod.Squaring, 1, default);
        Assert.Equal(double.PositiveInfinity, ChainQuality.Measure(chain, exact: false, _team).Epsilon);
    }

    [Fact]
    public void ASpectrumIsNotMeasuredWithSolvesThatFailed()
    {
        // The deficit outweighs the excess, so the matrix is indefinite.
        SddmMatrix matrix = new ReferenceMatrix([.. Enumerable.Range(1, 49).Select(row => new Edge(row, row - 1, 1))], [0.01, .. new double[48], -0.5]).Matrix;
        Assert.Equal("NotConverged", Assert.Throws<SddmException>(() => new Pencil(matrix, exact: false, _team).Measure(x => x, 1e-9)).ErrorId);
    }

    [Fact]
    public void AFallbackIsBuiltOnceAndCounted()
    {
        InverseChain chain = ChainCases.Grid([150, 150]).Matrix.Chain(ChainMethod.Aggregation);
        long before = chain.Bytes;
        var built = new InverseChain[4];
        using var together = new System.Threading.Barrier(built.Length);
        Thread[] threads = [.. Enumerable.Range(0, built.Length).Select(k => new Thread(() =>
        {
            using var team = new Team(1);
            together.SignalAndWait();
            built[k] = chain.Fallback(team);
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(before + Assert.Single(built.Distinct()).Bytes, chain.Bytes);
    }

    [Fact]
    public void AStageTakesSinglesOnlyIfThoseBelowItDo()
    {
        ChainStage InDoubles(WeightedGraph graph) =>
            new RefinementStage(DiagonalStage.Build(graph, _team), SddmReduction.Of(new SddmMatrix(graph, RowNames.Numbered(graph.RowCount), _team), _team), new(0.1, 2), 2);
        WeightedGraph expander = ChainCases.Expander(20_000, 0).Matrix.Graph;
        var aggregation = (AggregationStage)ChainCases.Grid([30, 30]).Matrix.Chain(ChainMethod.Aggregation).Root;
        Assert.True(aggregation.TakesSingles);
        Assert.All(
            [MeanStage.Around(InDoubles(expander), expander), EliminationBuilder.Build(expander, 1, 1, _team, 1, InDoubles), new AggregationStage(aggregation.Level, InDoubles(expander))],
            stage => Assert.False(stage.TakesSingles));
    }

    [Fact]
    public void ALevelThatIsVisitedTwiceLeavesItsInputAlone()
    {
        var level = (AggregationStage)((AggregationStage)ChainCases.Grid([60, 60]).Matrix.Chain(ChainMethod.Aggregation).Root).Next!;
        using var workspace = new Workspace(_team);
        (Slab<OneLane> input, Slab<OneLane> output) = (workspace.TakeVector<OneLane>(level.Level.Groups.Length), workspace.TakeVector<OneLane>(level.Level.Groups.Length));
        input.Span.Fill(new(1));
        level.Bind<OneLane>(workspace).Apply(input, output);
        Assert.NotEqual(0, level.Level.Polynomial.B);
        Assert.All(input.Span.ToArray(), entry => Assert.Equal(1, entry.Value));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.3)]
    public void AContextGivesTheChainsOperator(double? epsilon)
    {
        ReferenceMatrix grid = ChainCases.Grid([25, 25], decades: 3);
        InverseChain chain = ChainBuilder.Build(grid.Matrix, new() { Method = ChainMethod.Elimination, Epsilon = epsilon }, _team);
        double[] b = grid.RightHandSide(Load.Random);
        using var workspace = new Workspace(_team);
        (Slab<OneLane> input, Slab<OneLane> output) = (workspace.TakeVector<OneLane>(b.Length), workspace.TakeVector<OneLane>(b.Length));
        chain.Reduction.Lift([b], new OneLane(1), input, _team);
        chain.Root.Bind<OneLane>(workspace).Apply(input, output);

        using var context = SolveContext.Open(chain, _team);
        AssertClose(chain.Reduction.Lower(output, new OneLane(1), 1, _team)[0], context.Apply([b])[0], 1e-12);
    }

    [Fact]
    public void CallsInALoopShareAContextAndItsScratchSpace()
    {
        ReferenceMatrix grid = ChainCases.Grid([25, 25]);
        InverseChain chain = grid.Matrix.Chain(ChainMethod.Elimination);
        (SolveContext Context, long Bytes) Call()
        {
            chain.Solve(grid.RightHandSide(Load.Random)).OrThrow();
            chain.ApplyAll([grid.RightHandSide(Load.Random)], _team);
            using var context = SolveContext.Open(chain, _team);
            return (context, context.Workspace.Bytes);
        }

        // A pause of the whole process would let a context go, so one pair in several is enough.
        Assert.Contains(Enumerable.Range(0, 5), _ => Call() is { Bytes: > 0 } first && first == Call());
        using var held = SolveContext.Open(chain, _team);
        Assert.NotSame(held, Call().Context);
    }

    [Fact]
    public void AStagePreconditionsAChangedMatrix()
    {
        ReferenceMatrix grid = ChainCases.Grid([15, 15]), changed = new([.. grid.Edges.Select((edge, e) => edge with { Weight = 1 + (e % 3) })], grid.Excess);
        var paired = new InverseChain(SddmReduction.Of(changed.Matrix, _team), grid.Matrix.Chain(ChainMethod.Elimination).Root, ChainMethod.Elimination, 1, default);
        double[] b = changed.RightHandSide(Load.Random);
        AssertClose(changed.DenseSolve(b), paired.Solve(b).OrThrow().Values, 1e-6);
    }
}
