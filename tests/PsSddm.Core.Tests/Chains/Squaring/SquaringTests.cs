using MathNet.Numerics.LinearAlgebra;
using PsSddm.Analysis.Quality;
using PsSddm.Graphs;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Runtime;
using PsSddm.Tests.Solving;
using static PsSddm.Tests.Chains.DenseTruth;

namespace PsSddm.Tests.Chains.Squaring;

public sealed class SquaringTests : IDisposable
{
    private readonly Team _team = new(1);

    public void Dispose() => _team.Dispose();

    [Theory]
    [InlineData(SparsifierMethod.Resistance, 12, 3000)]
    [InlineData(SparsifierMethod.Partition, 8, 500)]
    [InlineData(SparsifierMethod.Barrier, 4, 45)]
    public void EverySparsifierGivesAChainThatSolvesInFewSteps(SparsifierMethod sparsifier, int count, int rows) => Solves.ForChimeras(count, rows, null, chimera =>
    {
        double[] b = chimera.RightHandSide(Load.Image);
        SddmSolution solution = chimera.Matrix.Squared(new() { Sparsifier = sparsifier }).Solve(b, new() { Norm = SolveNorm.Residual }).OrThrow();
        Assert.InRange(chimera.RelativeResidual(b, solution.Values), 0, 1e-8);
        Assert.InRange(solution.Iterations, 0, 40);
    });

    [Theory]
    [InlineData(SparsifierMethod.Resistance, 12)]
    [InlineData(SparsifierMethod.Partition, 30)]
    public void LevelsStaySparse(SparsifierMethod sparsifier, int mostEdgesPerRow) =>
        Assert.All(ModelProblems.Expander(1500, 1, 1e-3, _team).Squared(new() { Sparsifier = sparsifier }).Levels, level => Assert.InRange(level.NonZeroCount, level.RowCount, 1500 * (1 + (2 * mostEdgesPerRow))));

    [Fact]
    public void ASampledSquareIsUnbiased()
    {
        var random = new Random(1);
        SddmMatrix matrix = Graph(40, (row, other) => (row / 20 == other / 20 ? 1 : 0.02) * (0.1 + random.NextDouble()), 0.3);
        DenseLevel[][] chains = [.. Enumerable.Range(0, 100).Select(seed => matrix.Squared(new() { Seed = seed }).DenseLevels())];
        Matrix<double> mean = chains.Select(levels => levels[1].M).Aggregate((a, b) => a + b) / chains.Length;
        double single = chains.Take(10).Average(levels => Epsilon(levels[1].M, levels[0].Square));
        Assert.InRange(single, 0.2, 2);
        Assert.InRange(Epsilon(mean, chains[0][0].Square), 0, 2 * single / Math.Sqrt(chains.Length));
    }

    [Fact]
    public void DepthFollowsTheLogarithmOfTheConditionNumber() => Assert.All([30, 120, 480], rows =>
    {
        double kappa = Math.Pow(Math.Tan(Math.PI / (2 * (rows + 1))), -2);
        Assert.InRange(ModelProblems.Grid([rows], GridBoundary.Fixed, 0, _team).Squared().Depth - Math.Log2(kappa), -3, 2);
    });

    [Theory]
    [InlineData(SparsifierMethod.Resistance, 0.5, 300)]
    [InlineData(SparsifierMethod.Resistance, 1e-4, 60)]
    [InlineData(SparsifierMethod.Partition, 0.5, 200)]
    [InlineData(SparsifierMethod.Barrier, 0.5, 40)]
    public void EpsilonIsAPromise(SparsifierMethod sparsifier, double epsilon, int rows) => Solves.ForChimeras(5, rows, new() { Decades = 6 }, chimera =>
        Assert.InRange(ExactSpectrum.Of(chimera.Matrix.Squared(new() { Sparsifier = sparsifier, Epsilon = epsilon }), _team).Epsilon, 0, epsilon));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APromiseThatCannotBeKeptSaysWhatWasReached(bool rigorous)
    {
        var failure = Assert.Throws<SddmException>(() => RandomSddm(1, 30).Squared(new() { Epsilon = 1e-13, Rigorous = rigorous }));
        Assert.Equal(SddmError.EpsilonNotReached, failure.Error);
        Assert.Matches("reached epsilon [0-9.E-]+, not the 1E-13", failure.Message);
    }

    [Theory]
    [InlineData(SparsifierMethod.Resistance, false, 3000)]
    [InlineData(SparsifierMethod.Partition, false, 2000)]
    [InlineData(SparsifierMethod.Resistance, true, 120)]
    public void ThreadsDoNotChangeABit(SparsifierMethod sparsifier, bool rigorous, int rows)
    {
        SddmMatrix matrix = ModelProblems.Expander(rows, 1, 0.3, _team);
        double[] b = ReferenceMatrix.Of(matrix).RightHandSide(Load.Random);
        double[][] images = Array.ConvertAll([1, 2, 7], threads => Threads.Several(threads, () => matrix.Squared(new() { Sparsifier = sparsifier, Rigorous = rigorous }, threads)).Apply(b));
        Assert.All(images, image => Solves.AssertSameBits(images[0], image));
    }

    [Fact]
    public void WeightsOutsideTheRangeOfSinglePrecisionSolve()
    {
        // Rows held by a penalty, beside a second component that is forty decades lighter.
        Edge[] edges = [.. Enumerable.Range(1, 399).Where(row => row != 200).Select(row => new Edge(row, row - 1, row < 200 ? 1 : 1e-40))];
        double[] excess = new double[400];
        (excess[0], excess[399]) = (1e60, 1e-40);
        InverseChain chain = new ReferenceMatrix(edges, excess).Matrix.Squared();
        Assert.InRange(ExactSpectrum.Of(chain, _team).ConditionNumber, 1, 20);
    }
}
