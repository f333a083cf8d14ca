using MathNet.Numerics.LinearAlgebra;
using PsSddm.Analysis.Quality;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Levels.Squaring;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Solving;
using static PsSddm.Tests.Chains.DenseTruth;

namespace PsSddm.Tests.Chains.Squaring;

/// <summary>Squaring chains whose deeper levels have fewer rows.</summary>
public sealed class MergedRowsTests : IDisposable
{
    private readonly Team _team = new(1);

    public void Dispose() => _team.Dispose();

    /// <summary>Four levels that merge however small they are. Every sampled edge is kept.</summary>
    internal static InverseChain Merged(SddmMatrix matrix, Team team)
    {
        using var workspace = new Workspace(team);
        SddmReduction reduction = SddmReduction.Of(matrix, team);
        var construction = new ChainConstruction(reduction.Repaired, matrix.Scale, 8, workspace);
        SquaringStage stage = construction.Run(
            0.25, new SampledSquare(construction.Assembler, default, _ => 8, 1, workspace), levels => 4 - levels.Count, new RowMerger(construction.Units, 1, 1, workspace));
        Assert.InRange(stage.Levels[^1].RowCount, 1, reduction.Graph.RowCount * 3 / 4);
        return new InverseChain(reduction, stage, ChainMethod.Squaring, 1, default);
    }

    [Fact]
    public void SolveIsTheBoxWithTheDiagonalOffTheGroups() => Assert.All(Enumerable.Range(0, 8).Select(seed => RandomSddm(seed, 60)), matrix =>
    {
        InverseChain chain = Merged(matrix, _team);
        DenseLevel[] levels = chain.DenseLevels();
        Matrix<double> z = levels[^1].D.Inverse();
        for (int i = levels.Length - 2; i >= 0; i--)
        {
            Matrix<double> step = Identity(levels[i].D.RowCount) + (levels[i].D.Inverse() * levels[i].A);
            z = (levels[i].D.Inverse() + (step * Lifted(chain, i, levels[i].D, z) * step.Transpose())) / 2;
        }

        Assert.InRange(((MatrixOf(matrix.RowCount, chain.Apply) * matrix.Scale) - z).FrobeniusNorm(), 0, 1e-9 * z.FrobeniusNorm());
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheDefinitionCountsAMergesError(bool exact) => Assert.All([GridBoundary.Fixed, GridBoundary.Free], boundary =>
    {
        InverseChain chain = Merged(ModelProblems.Grid([9, 10], boundary, 0, _team), _team);
        (DenseLevel[] levels, ChainLevelQuality[] measured, int nullity) = (chain.DenseLevels(), ChainDefinition.Measure(chain, exact, _team), chain.Matrix.Nullity);
        for (int i = 0; i < levels.Length - 2; i++)
        {
            // A constant added to a singular matrix changes its inverse only along the null space.
            double[] spectrum = Eigenvalues(Lifted(chain, i, levels[i].D, (levels[i + 1].M + nullity).Inverse()), levels[i].Square, 0.5, nullity);
            Assert.Equal(spectrum.Max(value => Math.Abs(Math.Log(value))), measured[i].Epsilon!.Value, 0.01);
        }
    });

    [Theory]
    [InlineData(SparsifierMethod.Resistance)]
    [InlineData(SparsifierMethod.Partition)]
    public void AGridsChainIsAFewLevelsWorthAndSolvesIt(SparsifierMethod sparsifier)
    {
        const int Side = 130;
        InverseChain chain = ModelProblems.Grid([Side, Side], GridBoundary.Free, 0, _team).Squared(new() { Sparsifier = sparsifier });
        Assert.InRange(chain.Levels.Sum(level => level.RowCount), Side * Side, 5 * Side * Side / 2);

        double[] mode = [.. Enumerable.Range(0, Side * Side).Select(row => Math.Cos(Math.PI * ((row % Side) + 0.5) / Side))];
        SddmSolution solution = chain.Solve(mode).OrThrow();
        Solves.AssertClose(mode.Times(1 / (2 - (2 * Math.Cos(Math.PI / Side)))), solution.Values, 1e-7);
        Assert.InRange(solution.Iterations, 1, 45);
    }

    [Fact]
    public void RowsDoNotMergeAcrossAFaintTie()
    {
        // Two paths side by side, with a faint rung between every pair of rows.
        Edge[] edges = [.. Enumerable.Range(0, 3000).Skip(2).Select(row => new Edge(row, row - 2, 1)), .. Enumerable.Range(0, 1500).Select(rung => new Edge((2 * rung) + 1, 2 * rung, 1e-9))];
        SquaringLevel[] levels = ((SquaringStage)new ReferenceMatrix(edges, new double[3000]).Matrix.Squared().Root).Levels;
        int[] rows = [.. Enumerable.Range(0, 3000)];
        foreach (RowMerge merge in levels.Select(level => level.Merge).OfType<RowMerge>())
        {
            rows = Array.ConvertAll(rows, row => merge.GroupOf[row]);
        }

        Assert.InRange(levels[^1].RowCount, 2, 1500);
        Assert.Empty(rows.Where((_, row) => row % 2 == 0).Intersect(rows.Where((_, row) => row % 2 == 1)));
    }

    /// <summary>The inverse of the level after number i, as it acts on the rows of that one.</summary>
    private static Matrix<double> Lifted(InverseChain chain, int i, Matrix<double> d, Matrix<double> inverse)
    {
        if (((SquaringStage)chain.Root).Levels.ElementAtOrDefault(i + 1)?.Merge is not { } merge)
        {
            return inverse;
        }

        Matrix<double> p = Matrix<double>.Build.Dense(d.RowCount, merge.GroupCount, (row, group) => merge.GroupOf[row] == group ? 1 : 0);
        return d.Inverse() + (p * (inverse - (p.Transpose() * d * p).Inverse()) * p.Transpose());
    }
}
