using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Kernels.Stencils;
using PsSddm.Levels.Aggregation;
using PsSddm.Runtime;
using PsSddm.Solving;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Runtime;
using static PsSddm.Tests.Chains.ChainCases;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Chains;

/// <summary>Aggregation levels that are stored as stencils.</summary>
public class GridLevelTests
{
    [Theory]
    [InlineData(new[] { 96, 96 }, false, 16)]
    [InlineData(new[] { 96, 96 }, true, 16)]
    [InlineData(new[] { 22, 22, 22 }, false, 8)]
    [InlineData(new[] { 22, 22, 22 }, true, 8)]
    public void AGridGetsWholeGroups(int[] sides, bool isFree, int groupRows)
    {
        ReferenceMatrix held = Grid(sides), grid = isFree ? new(held.Edges, new double[held.RowCount]) : held;
        InverseChain chain = grid.Matrix.Chain(ChainMethod.Aggregation);
        Assert.Equal(grid.RowCount / groupRows, Assert.IsType<StencilLevel>(((AggregationStage)chain.Root).Level).GroupCount);
        Assert.InRange(chain.IterationsToSolve(grid), 4, 16);
    }

    [Fact]
    public void AnIrregularGraphIsSwept() => Assert.IsType<SweptLevel>(((AggregationStage)Expander(9000, 0).Matrix.Chain(ChainMethod.Aggregation).Root).Level);

    [Fact]
    public void SoIsAGridWhoseDiagonalSinglesCannotHold()
    {
        ReferenceMatrix plain = Grid([96, 96]), grid = new(plain.Edges, [1e60, .. plain.Excess[1..]]);
        InverseChain chain = grid.Matrix.Chain(ChainMethod.Aggregation);
        Assert.IsType<SweptLevel>(((AggregationStage)chain.Root).Level);
        Assert.Equal(1, 1e60 * chain.Apply((double[])[1, .. new double[grid.RowCount - 1]])[0], 1e-6);
    }

    [Fact]
    public void TheStencilIsTheMatrix() => Assert.All([Grid([37]), Grid([19, 23], 3), Grid([7, 9, 11], 1, 0.5), Grid([131, 129], 2), Expander(60, 2)], matrix =>
    {
        using var team = new Team(1);
        using var workspace = new Workspace(team);
        double[] x = [.. matrix.RightHandSide(Load.Random).Select(value => (double)(float)value)], expected = matrix.Residual(new double[x.Length], x).Times(-1);
        (Slab<OneSingle> input, Slab<OneSingle> output) = (workspace.TakeVector<OneSingle>(x.Length), workspace.TakeVector<OneSingle>(x.Length));
        Array.ConvertAll(x, value => new OneSingle((float)value)).CopyTo(input.Span);
        float energy = matrix.Matrix.GridChain().Root.OwnMatrix<OneSingle>(workspace)!.ApplyWithEnergy(input, output).Value;
        AssertClose(expected, Array.ConvertAll(output.Span.ToArray(), entry => (double)entry.Value), 1e-6);
        Assert.Equal(1, energy / x.Zip(expected, (a, b) => a * b).Sum(), 1e-5);
    });

    [Fact]
    public void TheCountOfPartsTellsTheirSize()
    {
        foreach (int size in (int[])[32, 64, 128, 256, 512, 1024])
        {
            Assert.All(Enumerable.Range(size + 1, 5000), tiles => Assert.Equal(size, Stencil.PartTilesFor(tiles, Team.ChunkCount(tiles, size))));
        }
    }

    [Fact]
    public void TheSpectrumStaysBetweenZeroAndTheBoostedPeak() => ForChimeras(25, 200, new() { Decades = 4 }, chimera =>
        Assert.All(chimera.Matrix.GridChain().DenseSpectrum(chimera), value => Assert.InRange(value, 1e-3, 1.5 * 1.301)));

    [Theory]
    [InlineData(0)]
    [InlineData(int.MaxValue)]
    public void AnyGraphGetsTheAnswerOfADirectSolve(int leastMixedRows) => ForChimeras(40, 200, new() { Decades = 4 }, chimera =>
    {
        double[] b = chimera.RightHandSide(Load.Random);
        AssertClose(DirectSolver.Factor(chimera)!.Solve(b), chimera.Matrix.GridChain().Solve(b, new() { LeastMixedRows = leastMixedRows }).OrThrow().Values, 1e-5);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(int.MaxValue)]
    public void NeitherABlockNorThreadsChangeABit(int leastMixedRows)
    {
        ReferenceMatrix grid = Grid([93, 95], 1);
        var options = new SolveOptions { LeastMixedRows = leastMixedRows };
        SolveRequest[] requests = [.. Enumerable.Range(0, 7).Select(seed => new SolveRequest(grid.RightHandSide(Load.Random, seed)))];
        SolveOutcome[] together = Threads.Several(3, () => grid.Matrix.Chain(ChainMethod.Aggregation, 3).Solve(requests, options, 3));
        AssertSameBits(grid.Matrix.Chain(ChainMethod.Aggregation).Solve(requests[2].RightHandSide, options).OrThrow().Values, together[2].OrThrow().Values);
    }
}
