using PsSddm.Graphs;
using PsSddm.Kernels.Aggregation;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Solving;
using static PsSddm.Tests.Chains.ChainCases;

namespace PsSddm.Tests.Chains;

public class AggregationTests
{
    [Theory]
    [InlineData(new[] { 40, 40 }, false)]
    [InlineData(new[] { 250, 250 }, false)]
    [InlineData(new[] { 37, 37, 37 }, false)]
    [InlineData(new[] { 37, 37, 37 }, true)]
    public void IterationsHardlyDependOnTheGrid(int[] sides, bool shuffled)
    {
        ReferenceMatrix grid = Grid(sides, shuffled: shuffled);
        InverseChain chain = grid.Matrix.Chain(ChainMethod.Aggregation);
        Assert.Equal(shuffled, chain.Reduction.Order is not null);
        Assert.InRange(chain.Levels[1].RowCount, grid.RowCount / 17, grid.RowCount / 3);
        Assert.InRange(chain.IterationsToSolve(grid), 5, 18);
    }

    [Fact]
    public void TheSpectrumStaysBetweenZeroAndThePolynomialsPeak() => Solves.ForChimeras(25, 200, new() { Decades = 4 }, chimera =>
        Assert.All(chimera.Matrix.Chain(ChainMethod.Aggregation).DenseSpectrum(chimera), value => Assert.InRange(value, 1e-3, 1.301)));

    [Fact]
    public void BlocksAndPolynomialsKeepTheChainSymmetric()
    {
        // An expander leaves most edges between blocks, where rows are damped; a grid has levels that are visited twice.
        foreach (ReferenceMatrix graph in new[] { Grid([85, 85], 2), Grid([150, 150], 2), Grid([42, 41, 43]), Expander(8000, 3) })
        {
            InverseChain chain = graph.Matrix.Chain(ChainMethod.Aggregation);
            (double[] u, double[] v) = (graph.RightHandSide(Load.Random, 1), graph.RightHandSide(Load.Random, 2));
            double Form(double[] left, double[] right) => left.Zip(chain.Apply(right), (a, b) => a * b).Sum();
            Assert.Equal(Form(u, v), Form(v, u), 1e-11 * Math.Sqrt(Form(u, u) * Form(v, v)));
        }
    }

    [Theory]
    [InlineData(30, 8)]
    [InlineData(100, 32)]
    public void AMillionRowsHaveBlocksForManyCores(int side, int blocks)
    {
        using var team = new Team(1);
        Assert.Equal(blocks, LevelGraph.Borrow(ModelProblems.Grid([side, side, side], GridBoundary.Free, 0, team).Graph, 1, level => level.BlockCount));
    }

    [Fact]
    public void ALevelWithoutGroupsStillSweepsAcrossItsBlocks()
    {
        // Each of the two sweeps leaves at most 4/1000 of the error. Without the edges between blocks, 1/1000 would stay.
        ReferenceMatrix grid = Grid([85, 85], shift: 1000);
        InverseChain chain = grid.Matrix.Chain(ChainMethod.Aggregation);
        double[] b = [.. Enumerable.Repeat(1.0, grid.RowCount)];
        Assert.Equal(ChainLevelKind.Aggregation, Assert.Single(chain.Levels).Kind);
        Assert.InRange(grid.Residual(b, chain.Apply(b)).Max(Math.Abs), 0, 1.7e-5);
    }

    [Fact]
    public void EliminationTakesOverWhereTheGraphStopsShrinking()
    {
        ReferenceMatrix expander = Expander(10_000, 4);
        InverseChain chain = expander.Matrix.Chain(ChainMethod.Aggregation);
        Assert.Equal(ChainLevelKind.Aggregation, chain.Levels[0].Kind);
        Assert.InRange(chain.Levels.First(level => level.Kind == ChainLevelKind.Elimination).RowCount, 301, 9999);
        Assert.InRange(chain.IterationsToSolve(expander), 5, 60);
    }

    [Fact]
    public void WeightsBeyondSinglePrecisionAreNotLost()
    {
        var path = new ReferenceMatrix([.. Enumerable.Range(1, 99).Select(row => new Edge(row - 1, row, row == 50 ? 1e-60 : 1))], [1, .. new double[99]]);
        double[] x = path.Matrix.Chain(ChainMethod.Aggregation).Apply((double[])[.. new double[99], 1]);
        Assert.Equal(1, x[^1] / 1e60, 1e-4);
    }
}
