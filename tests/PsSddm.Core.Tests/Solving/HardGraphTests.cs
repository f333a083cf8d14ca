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
        SolveOutcome[] outcomes = chimera.Matrix.Chain(method).Solve([.. loads.Select(b => new SolveRequest(b))]);
        var direct = new Lazy<DirectSolver?>(() => DirectSolver.Factor(chimera));
        Assert.All(
            outcomes.Zip(loads, (outcome, b) => Examination.Of(outcome, chimera, b, SolveOptions.DefaultTolerance, direct)),
            examination => Assert.True(examination.Finding is Finding.Solved or Finding.Unreachable));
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
        Assert.InRange(chimera.RelativeResidual(b, chimera.Matrix.Chain().Solve(b, new() { Tolerance = 1.01 * floor }).OrThrow().Values), 0, 1.01 * floor);
    }

    [Fact]
    public void TheExaminationCatchesAFalseClaimAndANeedlessFailure()
    {
        ReferenceMatrix chimera = Chimera.Generate(1, 50, new() { Decades = 0, Boundary = true });
        double[] b = chimera.RightHandSide(Load.Random);
        Finding Examine(SolveOutcome outcome) => Examination.Of(outcome, chimera, b, 1e-8, new(() => DirectSolver.Factor(chimera))).Finding;
        var zero = new SddmSolution(null, new double[b.Length], chimera.Matrix) { RelativeResidual = 1 };
        Assert.Equal(Finding.Wrong, Examine(new(new SddmSolution(null, zero.Values, chimera.Matrix) { Converged = true, RelativeResidual = 1 }, null)));
        var failure = new SolveOutcome(null, new SddmException(SddmError.NotConverged, "", zero));
        Assert.Equal(Finding.Missed, Examine(failure));

        Finding WithoutDirect(Func<double[], double[]> approximate) => Examination.Of(failure, chimera, b, 1e-8, new(() => null), approximate).Finding;
        Assert.Equal(Finding.Missed, WithoutDirect(chimera.DenseSolve));
        Assert.Equal(Finding.Unjudged, WithoutDirect(residual => residual.Times(1e-3)));
    }

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();
}
