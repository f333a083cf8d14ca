using PsSddm.Distributed.Graphs;
using PsSddm.Graphs;
using PsSddm.Runtime;
using PsSddm.Tests.Chains;
using PsSddm.Tests.HardGraphs;

namespace PsSddm.Tests.Distributed;

public sealed class DistributedSolveTests : IDisposable
{
    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public void HardGraphsGetTheDirectSolversAnswer() => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        ReferenceMatrix matrix = Chimera.Generate(seed, seed % 6 == 0 ? 4 : 200, new() { PositiveEntries = false, Decades = 8 });
        double[][] loads = [.. Enum.GetValues<Load>().Skip(seed % 3).Select(load => matrix.RightHandSide(load, seed))];
        _cluster.Give(matrix, loads);
        _cluster.Job = _cluster.Job with { Options = seed % 4 < 2 ? new() : new() { LeastMixedRows = 0 } };
        AssertRight(matrix, loads, _cluster.Solve(1 + (seed % 5)));
    });

    [Fact]
    public void APathThatWindsThroughAllProcessesHasItsClosedForm()
    {
        // A unit current from end to end drops the potential by 1 along each edge.
        const int Rows = 3000;
        int[] row = Shape.Shuffled(Rows, new(1));
        double[] loads = new double[Rows];
        (loads[row[0]], loads[row[^1]]) = (1, -1);
        _cluster.Give(new ReferenceMatrix([.. Enumerable.Range(1, Rows - 1).Select(k => new Edge(row[k - 1], row[k], 1))], new double[Rows]), loads);
        double[] x = _cluster.Solve(3)[0].Values;
        Assert.All(Enumerable.Range(0, Rows), k => Assert.Equal(((Rows - 1) / 2.0) - k, x[row[k]], 1e-3));
    }

    [Theory]
    [InlineData("rough mesh")]
    [InlineData("shuffled mesh")]
    [InlineData("expander")]
    public void IterationsHardlyGrowWithTheProcesses(string family)
    {
        ReferenceMatrix matrix = family == "expander" ? ChainCases.Expander(2100, 4) : ChainCases.Grid([14, 14, 14], 6, shuffled: family == "shuffled mesh");
        double[] truth = matrix.RightHandSide(Load.Random);
        _cluster.Give(matrix, [.. matrix.Residual(new double[truth.Length], truth).Select(value => -value)]);
        int alone = _cluster.Run(1).Iterations;
        Assert.InRange(_cluster.Run(8).Iterations, 1, 1.3 * alone);
        Assert.Equal(family != "rough mesh", _cluster.Heard.Exists(line => line.Contains("partitioning them anew")));
        Assert.Contains(_cluster.Heard, line => line.StartsWith("Round 3", StringComparison.Ordinal));
        Assert.InRange(Truth.ErrorOf(_cluster.Answers()[0].Values, truth), 0, 1e-6);
    }

    [Theory]
    [InlineData("solid", 7)]
    [InlineData("flat and singular", 3)]
    [InlineData("shuffled", 4)]
    [InlineData("partly grounded", 2)]
    public void ASmoothMeshIsAggregated(string kind, int processes)
    {
        ReferenceMatrix matrix = ChainCases.Grid(kind == "solid" ? [24, 24, 24] : [90, 90], shuffled: kind == "shuffled");
        matrix = kind is "solid" or "shuffled" ? matrix : new(matrix.Edges, [.. matrix.Excess.Select((_, row) => kind == "partly grounded" && row % 50 == 0 ? 40.0 : 0)]);
        double[] truth = matrix.RightHandSide(Load.Random);
        _cluster.Give(matrix, [.. matrix.Residual(new double[truth.Length], truth).Select(value => -value)]);
        _cluster.Job = _cluster.Job with { LeastShare = 4096, Options = new() { LeastMixedRows = processes % 2 == 0 ? 0 : int.MaxValue } };
        Assert.InRange(_cluster.Run(processes).Iterations, 1, 13);
        Assert.Contains(_cluster.Heard, line => line.StartsWith("Level 2 of aggregation", StringComparison.Ordinal));
        Assert.InRange(Truth.ErrorOf(_cluster.Answers()[0].Values, truth), 0, 1e-6);
    }

    [Fact]
    public void RowsThatMoveKeepTheirComponentsAndLoads()
    {
        // Two shuffled meshes, one of them grounded, among rows without any edge.
        ReferenceMatrix mesh = ChainCases.Grid([24, 24], 2);
        int[] row = Shape.Shuffled((2 * mesh.RowCount) + 300, new(2));
        Edge[] edges = [.. new[] { 0, mesh.RowCount }.SelectMany(shift => mesh.Edges.Select(edge => new Edge(row[edge.From + shift], row[edge.To + shift], edge.Weight)))];
        double[] excess = new double[row.Length];
        (excess[row[0]], excess[row[^1]]) = (1, 2);
        var matrix = new ReferenceMatrix(edges, excess);
        double[][] loads = [matrix.RightHandSide(Load.Random)];
        _cluster.Give(matrix, loads);
        AssertRight(matrix, loads, _cluster.Solve(3));
        Assert.Contains(_cluster.Heard, line => line.Contains("partitioning them anew"));

        loads[0][row[mesh.RowCount + 7]] += 1;
        _cluster.Give(matrix, loads);
        Assert.Equal(Assert.Throws<SddmException>(() => _cluster.SolveAlone(Team.Uncounted(1))).Message, Assert.Throws<SddmException>(() => _cluster.Run(3)).Message);

        _cluster.Job = _cluster.Job with { Options = new() { LeastSquares = true } };
        AssertRight(matrix, [matrix.Project(loads[0])], _cluster.Solve(3));
    }

    [Fact]
    public void AHubDoesNotDrawAllRowsToOneProcess()
    {
        const int Rows = 4000;
        var star = new ReferenceMatrix([.. Enumerable.Range(1, Rows - 1).Select(leaf => new Edge(0, leaf, 2))], [1, .. new double[Rows - 1]]);
        _cluster.Give(star, [.. Enumerable.Repeat(1.0, Rows)]);
        double[] x = _cluster.Solve(5)[0].Values;
        Assert.All(Enumerable.Range(0, Rows), row => Assert.Equal(row == 0 ? Rows : Rows + 0.5, x[row], 1e-4));
        Assert.Contains(_cluster.Heard, line => line.Contains("unequal work"));
    }

    [Fact]
    public void ThreadsDoNotChangeABit()
    {
        ReferenceMatrix matrix = ChainCases.Grid([150, 150], 3);
        _cluster.Give(matrix, matrix.RightHandSide(Load.Random));
        Assert.Equal(_cluster.Solve(2)[0].Values, _cluster.Solve(2, threads: 3)[0].Values);
    }

    [Fact]
    public void AMissedToleranceIsAnErrorAndLeavesTheOldFile()
    {
        ReferenceMatrix matrix = ChainCases.Grid([20, 20], 3);
        _cluster.Give(matrix, matrix.RightHandSide(Load.Random));
        File.WriteAllText(_cluster.Job.OutputPath, "earlier");
        _cluster.Job = _cluster.Job with { Options = new() { MaxIterations = 2 } };
        SddmException error = Assert.Throws<SddmException>(() => _cluster.Solve(3));
        Assert.Equal("NotConverged", error.ErrorId);
        Assert.True(error.Target is SddmDistributedSolution { Converged: false, Iterations: 2, Path: null });
        Assert.Equal("earlier", File.ReadAllText(_cluster.Job.OutputPath));
        Assert.Equal(["b.mtx", "m.mtx", "x.mtx"], _cluster.Files);
    }

    [Fact]
    public void NoAnswerOnABadlyScaledGraphPassesWrongly()
    {
        int solved = 0;
        foreach (int seed in Enumerable.Range(0, 24))
        {
            Family[] families = Enum.GetValues<Family>();
            _cluster.Give(BadlyScaled.Generate(families[seed % families.Length], seed, 60), [0]);

            // The truth is for the matrix as its file has it: a diagonal in doubles loses a faint excess.
            var matrix = ReferenceMatrix.Of(_cluster.Matrix());
            if (matrix.Matrix.Kind == SddmMatrixKind.Sdd || matrix.Excess.Min() < 0)
            {
                continue;
            }

            double[][] loads = [matrix.RightHandSide(Load.Pair, seed)];
            File.WriteAllText(_cluster.Job.RightHandSidePath, Cluster.Array(loads));
            _cluster.Job = _cluster.Job with { Options = new() { MaxIterations = 300 } };
            if (_cluster.Run(2 + (seed % 2)).Complaint is null)
            {
                AssertRight(matrix, loads, _cluster.Answers());
                solved++;
            }
        }

        Assert.InRange(solved, 6, 24);
    }

    [Fact]
    public void IdsAreCountedIn64Bits() => Assert.Equal(
        [(0, 9, 7), (2_700_000_000, 9, 7)],
        ThreadPeers.Run(10, peers => Ownership.Even(peers, 3_000_000_000) is var owners ? (owners.Start, owners.OwnerOf(2_999_999_999), owners.PlaceOf(2_400_000_007, 8)) : default).Where((_, rank) => rank % 9 == 0));

    private static void AssertRight(ReferenceMatrix matrix, double[][] loads, SddmVector[] answers)
    {
        DirectSolver direct = DirectSolver.Factor(matrix)!;
        Assert.Equal(loads.Length, answers.Length);
        Assert.All(loads.Zip(answers), pair => Assert.InRange(Truth.ErrorOf(pair.Second.Values, direct.SolveExactly(pair.First)), 0, 2e-6));
    }
}
