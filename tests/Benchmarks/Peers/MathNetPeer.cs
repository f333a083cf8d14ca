using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double.Solvers;
using MathNet.Numerics.LinearAlgebra.Solvers;

namespace PsSddm.Benchmarks;

/// <summary>MathNet has no conjugate gradients, so its entry is BiCGStab with an incomplete LU factorisation.</summary>
public static class MathNetPeer
{
    /// <summary>The seconds that building and solving took, and the answer, which is short of the tolerance if time ran out.</summary>
    public static (double Seconds, double[] Answer) Solve(ProblemFile problem, double[] rightHandSide, double tolerance, double secondsAllowed)
    {
        IEnumerable<(int, int, double)> mirrored = problem.Triangle.Where(entry => entry.Row != entry.Column).Select(entry => (entry.Column, entry.Row, entry.Value));
        Matrix<double> matrix = Matrix<double>.Build.SparseOfIndexed(problem.RowCount, problem.RowCount, problem.Triangle.Concat(mirrored));
        Vector<double> b = Vector<double>.Build.Dense(rightHandSide), x = Vector<double>.Build.Dense(problem.RowCount);
        double goal = tolerance * Math.Sqrt(b * b);

        var clock = Stopwatch.StartNew();
        var stop = new DelegateStopCriterion<double>((_, _, _, residual) => Math.Sqrt(residual * residual) <= goal
            ? IterationStatus.Converged
            : clock.Elapsed.TotalSeconds > secondsAllowed ? IterationStatus.StoppedWithoutConvergence : IterationStatus.Continue);
        try
        {
            new BiCgStab().Solve(matrix, b, x, new Iterator<double>(stop), new MILU0Preconditioner(modified: false));
        }
        catch (MathNet.Numerics.NumericalBreakdownException)
        {
            // The caller judges whatever answer was reached.
        }

        return (clock.Elapsed.TotalSeconds, x.ToArray());
    }
}
