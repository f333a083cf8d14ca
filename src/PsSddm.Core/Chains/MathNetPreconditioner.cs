using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Solvers;

namespace PsSddm.Chains;

/// <summary>A chain as a preconditioner for MathNet's iterative solvers.</summary>
internal sealed class MathNetPreconditioner(InverseChain chain) : IPreconditioner<double>
{
    public void Initialize(Matrix<double> matrix)
    {
        if (matrix.RowCount != chain.Matrix.RowCount || matrix.ColumnCount != chain.Matrix.RowCount)
        {
            throw new ArgumentException($"The chain has {chain.Matrix.RowCount} rows, but the matrix is {matrix.RowCount} by {matrix.ColumnCount}.", nameof(matrix));
        }
    }

    public void Approximate(Vector<double> rhs, Vector<double> lhs) => lhs.SetValues(chain.Apply(rhs.ToArray()));
}
