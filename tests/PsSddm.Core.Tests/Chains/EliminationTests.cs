using CsCheck;
using PsSddm.Graphs;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Runtime;
using PsSddm.Tests.Solving;
using static PsSddm.Tests.Chains.ChainCases;

namespace PsSddm.Tests.Chains;

public class EliminationTests
{
    [Fact]
    public void ASmallMatrixIsFactoredExactly() => Gen.Select(Gen.Int[0, 9999], Gen.Int[8, 30]).Sample(
        (seed, rows) =>
        {
            ReferenceMatrix chimera = Chimera.Generate(seed, rows, ChimeraTraits.ConnectedLaplacian with { Decades = 4 });
            Assert.All(chimera.Matrix.Chain(ChainMethod.Elimination).DenseSpectrum(chimera), value => Assert.Equal(1, value, 1e-3));
        },
        seed: "0000000000aa",
        iter: 40,
        threads: 1);

    [Fact]
    public void AUniformTreeIsFactoredExactly()
    {
        ReferenceMatrix tree = Tree(150, 0);
        Assert.All(tree.Matrix.Chain(ChainMethod.Elimination).DenseSpectrum(tree), value => Assert.Equal(1, value, 1e-4));
    }

    [Fact]
    public void SinglePrecisionRatiosDoNotLeakToGround()
    {
        // Heavy triangles on a path of light edges: a leak of 1e-8 from a heavy row would swamp the path.
        const int Triangles = 10;
        var chain = new ReferenceMatrix(
            [.. Enumerable.Range(0, Triangles).SelectMany(k => new Edge[] { new(3 * k, (3 * k) + 1, 3e9), new(3 * k, (3 * k) + 2, 7e9), new((3 * k) + 1, (3 * k) + 2, 11e9), new(3 * k, Math.Max(0, (3 * k) - 1), 1e-9) }).Where(edge => edge.From != edge.To)],
            new double[3 * Triangles]).Matrix.Chain(ChainMethod.Elimination);
        double[] x = chain.Apply((double[])[1, .. new double[(3 * Triangles) - 2], -1]);
        Assert.Equal((Triangles - 1) * 1e9, x[0] - x[^1], 1e5);
    }

    [Fact]
    public void LevelsShrink()
    {
        InverseChain chain = Grid([20, 20, 20]).Matrix.Chain(ChainMethod.Elimination);
        Assert.Equal(8000, chain.Levels[0].RowCount);
        Assert.All(chain.Levels, level => Assert.Equal(ChainLevelKind.Elimination, level.Kind));
        Assert.All(chain.Levels.Zip(chain.Levels.Skip(1)), pair => Assert.True(pair.Second.RowCount < pair.First.RowCount));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public void IterationsHardlyDependOnTheWeights(double decades)
    {
        foreach (ReferenceMatrix graph in new[] { Grid([25, 25, 25], decades), Expander(10_000, decades) })
        {
            Assert.InRange(graph.Matrix.Chain(ChainMethod.Elimination).IterationsToSolve(graph, Load.Image), 5, 40);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ManyWorkersBuildTheSameChainInAnyOrderOfTheRows(bool shuffled)
    {
        ReferenceMatrix mesh = Grid([170, 170], decades: 2, shuffled: shuffled);
        double[] b = mesh.RightHandSide(Load.Random), alone = mesh.Matrix.Chain(ChainMethod.Elimination).Apply(b);
        Solves.AssertSameBits(alone, Threads.Several(3, () => mesh.Matrix.Chain(ChainMethod.Elimination, 3)).Apply(b));
        using var log = new TaskLog();
        Solves.AssertSameBits(alone, mesh.Matrix.Chain(ChainMethod.Elimination, 64).Apply(b));
        Assert.Contains(log.Jobs, job => job.Source.GetType().Name == "EliminateJob" && job.Tasks.Length >= 64);
    }

    [Fact]
    public void CliquesAreSampledTwice()
    {
        ReferenceMatrix necklace = Necklace(30, 120);
        Assert.InRange(necklace.Matrix.Chain(ChainMethod.Elimination).IterationsToSolve(necklace), 1, 40);
    }

    [Fact]
    public void ARowWithHundredsOfNeighboursIsSorted()
    {
        ReferenceMatrix necklace = Necklace(2, 400);
        Assert.InRange(necklace.Matrix.Chain(ChainMethod.Elimination).IterationsToSolve(necklace), 1, 30);
    }
}
