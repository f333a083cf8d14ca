using PsSddm.Chains;
using PsSddm.Formats.SavedChains;
using PsSddm.Graphs;
using PsSddm.Graphs.Orderings;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Cholesky;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.Analysis;
using PsSddm.Tests.HardGraphs;
using static PsSddm.ChainLevelKind;
using static PsSddm.Tests.Chains.ChainCases;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Chains;

public class PlanningTests
{
    [Theory]
    [InlineData("flat", null, Cholesky)]
    [InlineData("flat", 1, Aggregation)]
    [InlineData("flat", 100, Cholesky)]
    [InlineData("solid", null, Aggregation)]
    [InlineData("solid", 10, Aggregation)]
    [InlineData("expander", null, Diagonal)]
    [InlineData("expander", 100_000, Diagonal)]
    [InlineData("tree", 5, Cholesky)]
    public void TheCountDecidesTheKind(string name, int? solves, ChainLevelKind kind)
    {
        using var team = new Team(1);
        SddmMatrix matrix = name switch
        {
            "flat" => ModelProblems.Grid([80, 80], GridBoundary.Free, 0, team),
            "solid" => ModelProblems.Grid([40, 40, 40], GridBoundary.Free, 0, team),
            "expander" => ModelProblems.Expander(10_000, 1, 0, team),
            _ => Tree(5000, 3).Matrix,
        };
        InverseChain chain = Plan(matrix, solves);
        Assert.Equal((kind, kind == Cholesky, ChainMethod.Auto), (chain.Levels[0].Kind, chain.IsExact, chain.Method));
    }

    [Fact]
    public void WeightsBeyondTheRangeOfAFactorGetAnotherChainOrAnError()
    {
        SddmMatrix matrix = Cases.Graph(4, (0, 1, 1e-310), (1, 2, 1), (2, 3, 1));
        Assert.False(Plan(matrix, null).IsExact);
        Assert.Contains("double precision", Cases.Fails(SddmError.InvalidInput, () => matrix.Chain(ChainMethod.Cholesky)).Message);
    }

    [Fact]
    public void ManySolvesOfARoughSolidGetADenserElimination()
    {
        ReferenceMatrix solid = Grid([36, 36, 36], decades: 8);
        (InverseChain few, InverseChain many) = (Plan(solid.Matrix, 1), Plan(solid.Matrix, 50));
        Assert.Equal((Elimination, Elimination), (few.Levels[0].Kind, many.Levels[0].Kind));
        Assert.InRange(many.IterationsToSolve(solid), 2, 0.7 * few.IterationsToSolve(solid));
    }

    [Theory]
    [InlineData(1, Aggregation)]
    [InlineData(100, Elimination)]
    public void ManySolvesTradeAnAggregationThatCoarsensSlowlyForAnElimination(int solves, ChainLevelKind kind)
    {
        // Points in four dimensions, one to a cell, each tied to a random half of the neighbours along one or two axes.
        const int Side = 16;
        var random = new Random(1);
        int[] strides = [1, Side, Side * Side, Side * Side * Side];
        bool HasNext(int row, int stride) => stride == 0 || row / stride % Side < Side - 1;
        Edge[] edges = [..
            from row in Enumerable.Range(0, Side * strides[^1])
            from first in strides
            from second in strides.Prepend(0)
            where second < first && HasNext(row, first) && HasNext(row, second) && random.Next(2) == 0
            select new Edge(row, row + first + second, 1)];
        Assert.Equal(kind, Plan(new ReferenceMatrix(edges, new double[Side * strides[^1]]).Matrix, solves).Levels[0].Kind);
    }

    [Theory]
    [InlineData(1, Aggregation)]
    [InlineData(100, Cholesky)]
    public void AHubDoesNotHideAMesh(int solves, ChainLevelKind kind)
    {
        ReferenceMatrix grid = Grid([120, 120]);
        var hubbed = new ReferenceMatrix([.. grid.Edges, .. Enumerable.Range(0, grid.RowCount).Select(row => new Edge(grid.RowCount, row, 1e-5))], [.. grid.Excess, 0]);
        InverseChain chain = Plan(hubbed.Matrix, solves);
        Assert.Equal((kind, null), (chain.Levels[0].Kind, chain.Reduction.Order));
        Assert.InRange(chain.IterationsToSolve(hubbed), 1, 25);
    }

    [Fact]
    public void ManySolvesTradeASlowLightChainForAnElimination()
    {
        // A ring with chords of random lengths grows like an expander from nearby, and mixes much more slowly.
        const int Rows = 30_000;
        var random = new Random(1);
        Edge[] edges = [.. from row in Enumerable.Range(0, Rows) from reach in Enumerable.Repeat(Rows / 13, 2).Append(1) select new Edge(row, (row + 1 + random.Next(reach)) % Rows, 1)];
        var ring = new ReferenceMatrix(edges, new double[Rows]);
        (InverseChain few, InverseChain many) = (Plan(ring.Matrix, 1), Plan(ring.Matrix, 300));
        Assert.InRange(few.Levels.Sum(level => level.NonZeroCount), 1, edges.Length);
        Assert.Equal(Elimination, many.Levels[^1].Kind);
        Assert.InRange(many.IterationsToSolve(ring), 2, 0.6 * few.IterationsToSolve(ring));
    }

    [Fact]
    public void ADenseCoreInAWideFringeGetsAPartlyExactChain()
    {
        // Strips of a grid, six rows wide, hang from every tenth row of an expander.
        const int Core = 6000, Strip = 60;
        List<Edge> edges = [.. Expander(Core, 0).Edges];
        for (int row = Core; row < Core + (Core / 10 * Strip); row++)
        {
            int at = (row - Core) % Strip;
            edges.Add(new(row, at == 0 ? (row - Core) / Strip * 10 : at < 6 ? row - 1 : row - 6, 1));
            edges.AddRange(at >= 6 && at % 6 > 0 ? [new(row, row - 1, 1)] : []);
        }

        var graph = new ReferenceMatrix([.. edges], new double[Core + (Core / 10 * Strip)]);
        InverseChain chain = Plan(graph.Matrix, 300);
        Assert.Equal((Cholesky, false), (chain.Levels[0].Kind, chain.IsExact));
        Assert.InRange(chain.IterationsToSolve(graph), 2, 30);

        double[] b = graph.RightHandSide(Load.Random);
        AssertSameBits(chain.Apply(b), Plan(graph.Matrix, 300, threads: 3).Apply(b));
        string path = Path.GetTempFileName();
        using var team = new Team(1);
        using (FileStream file = File.Create(path))
        {
            ChainFile.Write(file, chain, team);
        }

        AssertSameBits(chain.Apply(b), ChainFile.Read(path, team).Apply(b));
        File.Delete(path);
    }

    [Fact]
    public void AFactorThatStopsShortLeavesTheSchurComplement() => Cases.Each(25, 300, Cases.Network with { Decades = 3 }, (m, random, team) =>
    {
        (WeightedGraph graph, int[] order) = (m.Matrix.Graph, new int[m.RowCount]);
        int eliminated = new MinimumDegree(graph.Offsets, graph.Columns, m.RowCount).TryOrder(order, FillLimit.None, random.Next(1, 6), team);
        CholeskyFactor factor = Factorization.Run(CholeskyPattern.TryAnalyse(graph, new EliminationTree(graph, order, eliminated))!, graph, team);
        WeightedGraph core = SchurComplement.Of(factor, graph, team);
        var stage = new CholeskyStage(factor, eliminated == m.RowCount ? null : CholeskyPattern.Analyse(core, team).Factor(core, team));
        double[] b = m.RightHandSide(Load.Pair);
        AssertClose(DirectSolver.Factor(m)!.SolveRefined(b), new InverseChain(SddmReduction.Of(m.Matrix, team), stage, ChainMethod.Auto, 1, default).Apply(b), 1e-8);
    });

    [Fact]
    public void DissectionOrdersAnyGraphAndHalvesTheWorkOfASolid()
    {
        using var team = new Team(3);
        ForChimeras(12, 3000, null, m => Assert.Equal(Enumerable.Range(0, m.RowCount), NestedDissection.Order(m.Matrix.Graph, FillLimit.None, team)!.Order()));
        WeightedGraph solid = ModelProblems.Grid([24, 24, 24], GridBoundary.Free, 0, team).Graph;
        double byDegree = new EliminationTree(solid, MinimumDegree.Order(solid, FillLimit.None, team)!, solid.RowCount).Work;
        Assert.InRange(FillOrder.Find(solid, FillLimit.None, team)!.Work, 0, byDegree / 2);
    }

    private static InverseChain Plan(SddmMatrix matrix, int? solves, int threads = 1)
    {
        using var team = new Team(threads);
        return ChainBuilder.Build(matrix, new ChainOptions { ExpectedSolves = solves ?? 1, FavoursExact = solves is null }, team);
    }
}
