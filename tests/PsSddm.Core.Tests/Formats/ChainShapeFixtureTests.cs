using PsSddm.Formats.SavedChains;
using PsSddm.Levels.Diagonal;
using PsSddm.Runtime;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Formats;

/// <summary>Shapes of chain that only larger matrices get. Release da4a79c saved those of version 1.</summary>
public class ChainShapeFixtureTests
{
    [Fact]
    public void ALightChainKeepsItsMeanTerm()
    {
        // The complete graph on 130 vertices, shifted by 0.001. The constant vector is its slow mode, and all the others are alike.
        InverseChain chain = Read("v1-Light.chain");
        Assert.IsType<MeanStage>(chain.Root);
        Assert.All(chain.Apply(Enumerable.Repeat(1.0, 130).ToArray()), value => Assert.Equal(1000 + (1 / 129.001), value, 1e-6));
        AssertClose([.. Enumerable.Range(0, 130).Select(row => (64.5 / 0.001) + ((row - 64.5) / 130.001))], chain.Solve([.. Enumerable.Range(0, 130).Select(row => (double)row)]).OrThrow().Values, 1e-10);
    }

    [Fact]
    public void AReorderedMeshKeepsItsOrder()
    {
        // A free grid of 60 by 60, with its edges shuffled and its rows named "x:y". A product of cosines is an eigenvector.
        InverseChain chain = Read("v1-Reordered.chain");
        double[] mode = [.. chain.Matrix.Names.Select(name => name.Split(':').Select(int.Parse).Select(at => Math.Cos(Math.PI * (at + 0.5) / 60)).Aggregate((a, b) => a * b))];
        SddmSolution solution = chain.Solve(mode).OrThrow();
        Assert.NotNull(chain.Reduction.Order);
        AssertClose(mode.Times(1 / (4 - (4 * Math.Cos(Math.PI / 60)))), solution.Values, 1e-7);
        Assert.InRange(solution.Iterations, 1, 25);
    }

    [Fact]
    public void AGridKeepsItsStencils()
    {
        // A fixed grid of 23 by 23 in grid levels. A product of sines is an eigenvector.
        InverseChain chain = Read("v3-Grid.chain");
        double[] mode = [.. Enumerable.Range(0, 23 * 23).Select(row => Math.Sin(Math.PI * ((row / 23) + 1) / 24) * Math.Sin(Math.PI * ((row % 23) + 1) / 24))];
        SddmSolution solution = chain.Solve(mode, new() { LeastMixedRows = 0 }).OrThrow();
        AssertClose(mode.Times(1 / (4 - (4 * Math.Cos(Math.PI / 24)))), solution.Values, 1e-7);
        Assert.InRange(solution.Iterations, 3, 12);
    }

    [Fact]
    public void ASquaringChainKeepsItsMergedRows()
    {
        // A free grid of 9 by 9, in the order of its rows.
        InverseChain chain = Read("v3-MergedSquaring.chain");
        double[] mode = [.. Enumerable.Range(0, 81).Select(row => Math.Cos(Math.PI * ((row % 9) + 0.5) / 9))];
        Assert.InRange(chain.Levels[^1].RowCount, 1, 40);
        AssertClose(mode.Times(1 / (2 - (2 * Math.Cos(Math.PI / 9)))), chain.Solve(mode).OrThrow().Values, 1e-7);
        Assert.InRange(ChainQuality.Measure(chain, exact: true, Team.Uncounted(1)).ConditionNumber, 1, 5);
    }

    private static InverseChain Read(string name)
    {
        using var team = new Team(1);
        return ChainFile.Read(Path.Combine(AppContext.BaseDirectory, "Fixtures", "Chains", name), team);
    }
}
