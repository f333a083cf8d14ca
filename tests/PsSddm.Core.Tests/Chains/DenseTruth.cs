using MathNet.Numerics.LinearAlgebra;
using PsSddm.Chains;
using PsSddm.Graphs;
using PsSddm.Levels;
using PsSddm.Levels.Squaring;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;

namespace PsSddm.Tests.Chains;

/// <summary>The paper's algebra in MathNet's dense matrices.</summary>
internal static class DenseTruth
{
    public static Matrix<double> Dense(this SddmMatrix matrix) => ReferenceMatrix.Of(matrix).Dense();

    public static Matrix<double> Identity(int rows) => Matrix<double>.Build.DenseIdentity(rows);

    /// <summary>The matrix of a linear map.</summary>
    public static Matrix<double> MatrixOf(int rows, Func<double[], double[]> apply) => Matrix<double>.Build.DenseOfColumnArrays(Identity(rows).ToColumnArrays().Select(apply));

    public static double[] Eigenvalues(this Matrix<double> symmetric) =>
        [.. ((symmetric + symmetric.Transpose()) / 2).Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];

    /// <summary>The eigenvalues of M^power·N·M^power off M's null space: of M⁺·N for −½, and of N·M for ½.</summary>
    public static double[] Eigenvalues(Matrix<double> n, Matrix<double> m, double power, int nullity = 0)
    {
        var evd = ((m + m.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        Matrix<double> basis = Matrix<double>.Build.DenseOfColumnVectors(
            Enumerable.Range(nullity, m.RowCount - nullity).Select(k => evd.EigenVectors.Column(k) * Math.Pow(evd.EigenValues[k].Real, power)));
        return basis.TransposeThisAndMultiply(n * basis).Eigenvalues();
    }

    public static double Epsilon(Matrix<double> x, Matrix<double> y, int nullity = 0) => Eigenvalues(x, y, -0.5, nullity).Max(value => Math.Abs(Math.Log(value)));

    public static double Epsilon(SddmMatrix x, SddmMatrix y) => Epsilon(x.Dense(), y.Dense(), y.Nullity);

    public static double[] Eigenvalues(this InverseChain chain) => Eigenvalues(MatrixOf(chain.Matrix.RowCount, chain.Apply), chain.Matrix.Dense(), 0.5, chain.Matrix.Nullity);

    public static double Epsilon(this InverseChain chain) => chain.Eigenvalues().Max(value => Math.Abs(Math.Log(value)));

    public static InverseChain Squared(this SddmMatrix matrix, ChainOptions? options = null, int threads = 1)
    {
        using var team = new Team(threads);
        return ChainBuilder.Build(matrix, (options ?? new()) with { Method = ChainMethod.Squaring }, team);
    }

    /// <summary>Every level of a squaring chain, the implicit last one included.</summary>
    public static DenseLevel[] DenseLevels(this InverseChain chain)
    {
        using var team = new Team(1);
        var stage = (SquaringStage)chain.Root;
        DenseLevel[] stored = Array.ConvertAll(stage.Levels, level => new DenseLevel(
            Matrix<double>.Build.DenseOfDiagonalArray(level.Diagonal()),
            new SddmMatrix(level.Graph(team), RowNames.Numbered(level.RowCount), team).Dense()));
        return [.. stored, stored[^1] with { M = stored[^1].Square }];
    }

    /// <summary>A connected definite matrix with no positive entry off the diagonal, as in the paper.</summary>
    public static SddmMatrix RandomSddm(int seed, int rows) =>
        Chimera.Generate(seed, rows, new() { Decades = 2, Boundary = true, PositiveEntries = false, Components = 1 }).Matrix;

    /// <param name="weight">Of the edge between a row and a lower one; zero for none.</param>
    public static SddmMatrix Graph(int rows, Func<int, int, double> weight, double excess = 0) => new ReferenceMatrix(
        [.. Enumerable.Range(0, rows).SelectMany(row => Enumerable.Range(0, row).Select(other => new Edge(row, other, weight(row, other)))).Where(edge => edge.Weight != 0)],
        [.. Enumerable.Repeat(excess, rows)]).Matrix;
}

internal sealed record DenseLevel(Matrix<double> D, Matrix<double> M)
{
    public Matrix<double> A => D - M;

    public Matrix<double> Square => D - (A * D.Inverse() * A);

    /// <summary>Of D⁻¹A, ascending.</summary>
    public double[] Walk => DenseTruth.Eigenvalues(A, D, -0.5);
}
