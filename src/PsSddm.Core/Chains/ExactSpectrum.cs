using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains;

/// <summary>The spectrum of Z·M off the null space, by dense algebra: with M = C·Cᵀ it is that of the symmetric Cᵀ·Z·C.</summary>
internal static class ExactSpectrum
{
    /// <summary>Time grows with the cube of the rows, and memory with the square.</summary>
    public const int MostRows = 4000;

    public static Spectrum Of(InverseChain chain, Team team)
    {
        int rows = chain.Matrix.RowCount;
        if (rows > MostRows)
        {
            throw new SddmException(
                SddmError.LimitExceeded,
                FormattableString.Invariant($"-Exact works on dense matrices of up to {MostRows:N0} rows, and this one has {rows:N0}. Leave it out to measure by Lanczos."));
        }

        MemoryBudget.Require(16.0 * rows * rows, "The exact spectrum", "Leave out -Exact to measure by Lanczos.");
        double[][] factor = Factor(chain.Matrix.Graph, team), product = chain.ApplyAll(factor, team);
        team.For(product.Length, (row, _) =>
        {
            double[] image = product[row];
            product[row] = new double[row + 1];
            for (int column = 0; column <= row; column++)
            {
                product[row][column] = DenseRows.Dot(factor[column].AsSpan(column), image.AsSpan(column));
            }
        });
        return product.Length == 0 ? Spectrum.Perfect : Householder.Tridiagonalize(product, team).Ends();
    }

    /// <summary>
    /// The nonzero columns of the Cholesky factor. Pivots are sums of weights and excess, never differences, so they
    /// are accurate at any spread of weights and exactly zero on a singular component.
    /// </summary>
    private static double[][] Factor(WeightedGraph graph, Team team)
    {
        int rows = graph.RowCount;
        double[] excess = [.. graph.Excess];
        double[][] weights = new double[rows][];
        for (int row = 0; row < rows; row++)
        {
            weights[row] = new double[rows];
            for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1]; entry++)
            {
                weights[row][graph.Columns[entry]] = graph.Columns[entry] > row ? graph.Weights[entry] : 0;
            }
        }

        List<double[]> columns = [];
        for (int row = 0; row < rows; row++)
        {
            team.Progress("Factoring the matrix", (double)row / rows);
            double[] own = weights[row];
            double pivot = excess[row] + own.Sum(Math.Abs);
            if (pivot > 0)
            {
                Eliminate(weights, excess, row, pivot);
                own[row] = -pivot;
                columns.Add(Array.ConvertAll(own, weight => -weight / Math.Sqrt(pivot)));
            }

            weights[row] = [];
        }

        return [.. columns];
    }

    [MethodImpl(Compile.Hot)]
    private static void Eliminate(double[][] weights, double[] excess, int row, double pivot)
    {
        double[] own = weights[row];
        for (int first = row + 1; first < own.Length; first++)
        {
            double share = own[first] / pivot;
            double[] target = weights[first];
            excess[first] += Math.Abs(share) * excess[row];
            for (int second = first + 1; share != 0 && second < own.Length; second++)
            {
                // Where weights of opposite signs cancel, the diagonal that they leave behind becomes excess.
                (double old, double added) = (target[second], share * own[second]);
                target[second] = old + added;
                if (old < 0 != added < 0)
                {
                    double freed = 2 * Math.Min(Math.Abs(old), Math.Abs(added));
                    excess[first] += freed;
                    excess[second] += freed;
                }
            }
        }
    }
}
