using PsSddm.Graphs;
using PsSddm.Runtime;
using PsSddm.Solving;
using PsSddm.Tests.HardGraphs;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Solving;

/// <summary>Every method on a few hundred small chimeras. The soak run does the same at length.</summary>
public class HardGraphTests
{
    public static TheoryData<ChainMethod> Methods => [.. Enum.GetValues<ChainMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryMethodAgreesWithADenseSolve(ChainMethod method) => ForChimeras(300, 120, null, chimera =>
    {
        InverseChain chain = chimera.Matrix.Chain(method);
        double[] b = chimera.RightHandSide(Load.Random);
        double[] x = chain.Solve(b, new() { Norm = SolveNorm.Energy, Tolerance = 1e-7 }).OrThrow().Values;
        Assert.InRange(chimera.EnergyError(x, DirectSolver.Factor(chimera)!.SolveRefined(b)), 0, 1e-7);

        // Dense LU loses a digit for each decade that the weights span.
        double[] weights = [1, .. chimera.Edges.Select(edge => Math.Abs(edge.Weight)), .. chimera.Excess.Where(excess => excess > 0)];
        Assert.InRange(chimera.EnergyError(x, chimera.DenseSolve(b)), 0, 1e-7 + (1e-12 * weights.Max() / weights.Min()));
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryMethodReachesTheResidualThatADirectSolveReaches(ChainMethod method) => ForChimeras(200, 300, null, chimera =>
    {
        double[][] loads = [.. Enum.GetValues<Load>().Select(load => chimera.RightHandSide(load))];
        SolveOutcome[] outcomes = chimera.Matrix.Chain(method).Solve([.. loads.Select(b => new SolveRequest(b))], new() { Norm = SolveNorm.Residual });
        DirectSolver direct = DirectSolver.Factor(chimera)!;
        Assert.All(
            outcomes.Zip(loads, (outcome, b) => Examination.OfResidual(outcome, chimera, b, direct)),
            examination => Assert.True(examination.Finding is Finding.Solved or Finding.Unreachable, examination.Detail));
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void AChainIsSymmetricLinearAndPositive(ChainMethod method) => ForChimeras(30, 400, new() { Decades = 4 }, chimera =>
    {
        InverseChain chain = chimera.Matrix.Chain(method);
        (double[] u, double[] v) = (chimera.RightHandSide(Load.Random, 1), chimera.RightHandSide(Load.Random, 2));
        (double[] zu, double[] zv) = (chain.Apply(u), chain.Apply(v));
        Assert.True(Dot(u, zu) > 0);
        Assert.InRange(Math.Abs(Dot(u, zv) - Dot(v, zu)), 0, 1e-9 * Math.Sqrt(Dot(u, zu) * Dot(v, zv)));
        AssertClose([.. zu.Zip(zv, (a, b) => (3 * a) - (0.7 * b))], chain.Apply(u.Zip(v, (a, b) => (3 * a) - (0.7 * b)).ToArray()), 1e-9);
        AssertClose(zu, chimera.Project(zu), 1e-12);
    });

    [Theory]
    [InlineData(167, 48)]
    [InlineData(203, 20)]
    [InlineData(77, 23)]
    public void AToleranceAtTheFloorOfRoundingIsReached(int seed, int rows)
    {
        ReferenceMatrix chimera = Chimera.Generate(seed, rows);
        double[] b = chimera.RightHandSide(Load.Random, seed);
        DirectSolver direct = DirectSolver.Factor(chimera)!;
        double floor = Math.Min(chimera.RelativeResidual(b, direct.Solve(b)), chimera.RelativeResidual(b, direct.SolveRefined(b)));
        Assert.InRange(chimera.RelativeResidual(b, chimera.Matrix.Chain().Solve(b, new() { Norm = SolveNorm.Residual, Tolerance = 1.01 * floor }).OrThrow().Values), 0, 1.01 * floor);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoAnswerOnABadlyScaledGraphIsWrongAndFewAreRefused(ChainMethod method)
    {
        using var team = new Team(1);
        var found = (
            from seed in Enumerable.Range(70 * (int)method, 70)
            let matrix = BadlyScaled.Generate((Family)(seed % 7), seed, 10 + (seed % 70))
            from result in new HardCase(matrix, seed).Examine(method, team)
            select (result.Examination.Finding, Detail: $"{result} {matrix}")).ToLookup(result => result.Finding, result => result.Detail);
        Assert.Equal("", string.Join('\n', found[Finding.Wrong].Concat(found[Finding.Unjudged])));
        Assert.InRange(found[Finding.Missed].Count(), 0, found[Finding.Solved].Count() / 100);
    }

    // In turn: loads that cancel from over thirty decades above the rest, three times; a wild answer that overstates
    // its own energy; an iterate that drifts by a constant; runs too short to show the spectrum, twice; an error that
    // cancels the bound on rounding; and loads that leave an aggregation's slowest mode unseen, three times.
    [Theory]
    [InlineData(nameof(Family.HeavyWires), 13911, 20, ChainMethod.Auto)]
    [InlineData(nameof(Family.HeavyWires), 18046, 23, ChainMethod.Cholesky)]
    [InlineData(nameof(Family.FaintTies), 18479, 45, ChainMethod.Cholesky)]
    [InlineData(nameof(Family.HeavyWires), 11278, 191, ChainMethod.Cholesky)]
    [InlineData(nameof(Family.HeavyWires), 16026, 91, ChainMethod.Aggregation)]
    [InlineData(nameof(Family.Chimera), 13468, 51, ChainMethod.Aggregation)]
    [InlineData(nameof(Family.Image), 4935, 20, ChainMethod.Squaring)]
    [InlineData(nameof(Family.Chimera), 700669, 20, ChainMethod.Squaring)]
    [InlineData(nameof(Family.FaintTies), 905552, 202, ChainMethod.Aggregation)]
    [InlineData(nameof(Family.LongPath), 900452, 27, ChainMethod.Aggregation)]
    [InlineData(nameof(Family.LongPath), 914286, 28, ChainMethod.Aggregation)]
    public void RareTrapsDoNotFoolTheJudge(string family, int seed, int rows, ChainMethod method)
    {
        using var team = new Team(1);
        Assert.DoesNotContain(new HardCase(BadlyScaled.Generate(Enum.Parse<Family>(family), seed, rows), seed).Examine(method, team), found => found.Examination.Finding == Finding.Wrong);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoOffsetOfAFaintlyGroundedGuessPassesForRight(ChainMethod method)
    {
        // Some offset leaves a residual whose sum is just the opposite of the bound on its rounding.
        const int Rows = 40;
        const double Ground = 1.0 / (1 << 22);
        Edge[] clique = [.. from i in Enumerable.Range(0, Rows) from j in Enumerable.Range(0, i) select new Edge(j, i, 1)];
        double[] x = [2, .. Enumerable.Repeat(1.0, Rows - 1)], b = [Rows - 1 + (2 * Ground), .. Enumerable.Repeat(-1.0, Rows - 1)];
        SolveRequest[] guesses = [.. Enumerable.Range(-1000, 2001).Select(step => new SolveRequest(b, InitialGuess: Array.ConvertAll(x, entry => entry + (1e-8 * step))))];
        SolveOutcome[] outcomes = new ReferenceMatrix(clique, [Ground, .. new double[Rows - 1]]).Matrix.Chain(method).Solve(guesses, new());
        Assert.InRange(outcomes.Max(outcome => Truth.ErrorOf(outcome.OrThrow().Values, x)), 0, 1.001e-6);
    }

    [Fact]
    public void TheExaminationCatchesAFalseClaimASmallEstimateAndANeedlessFailure()
    {
        // The heavy wire leaves zero with a tiny residual.
        var matrix = new ReferenceMatrix([new(0, 1, 1)], [1e12, 1]);
        double[] b = [1e12, 0], x = [1, 0];
        Truth truth = Truth.Of(matrix, b, DirectSolver.Factor(matrix), null)!;
        Finding Examine(bool converged, double estimate)
        {
            var answer = new SddmSolution(null, x, matrix.Matrix) { Converged = converged, RelativeResidual = matrix.RelativeResidual(b, x), RelativeError = estimate };
            return Examination.OfEntries(converged ? new(answer, null) : new(null, new SddmException(SddmError.NotConverged, "", answer)), matrix, b, truth).Finding;
        }

        Assert.Equal([Finding.Wrong, Finding.Wrong, Finding.Missed], [Examine(true, 1), Examine(false, 1e-3), Examine(false, 1)]);
        AssertClose([1, 0.5], Truth.Of(matrix, b, null, matrix.DenseSolve)!.Values, 1e-11);
        Assert.Null(Truth.Of(matrix, b, null, residual => residual.Times(1e-20)));
    }

    [Fact]
    public void TheWideSweepsKeepWhatDoublesLose()
    {
        // Loads of 0.1 + 0.2 − 0.3, as doubles, leave 2^−55 to go through the faint ground.
        var matrix = new ReferenceMatrix([new(0, 1, 3), new(1, 2, 7)], [1e-40, 0, 0]);
        Assert.Equal(1, DirectSolver.Factor(matrix)!.SolveExactly([0.1, 0.2, -0.3])[0] / (Math.ScaleB(1, -55) / 1e-40), 1e-14);
    }

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();
}
