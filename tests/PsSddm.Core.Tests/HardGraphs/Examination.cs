using PsSddm.Solving;

namespace PsSddm.Tests.HardGraphs;

internal enum Finding
{
    /// <summary>Reported as converged, and the exact residual agrees.</summary>
    Solved,

    /// <summary><c>NotConverged</c>, and a direct solve misses the tolerance too.</summary>
    Unreachable,

    /// <summary><c>NotConverged</c> on a matrix too large for the direct solve, and the exact answer, rounded to doubles, misses the tolerance too.</summary>
    BelowRounding,

    /// <summary><c>NotConverged</c>, and neither check could be made.</summary>
    Unjudged,

    /// <summary><c>NotConverged</c>, although a direct solve, or the rounded exact answer, reaches the tolerance.</summary>
    Missed,

    /// <summary>A false claim, an entry that is not finite, or another error than <c>NotConverged</c>.</summary>
    Wrong,
}

/// <summary>Holds the outcome of a solve against arithmetic that is not the solver's.</summary>
internal sealed record Examination(Finding Finding, string Detail, int Iterations = 0)
{
    /// <summary>An answer held in two doubles counts as exact once its residual is this far below the tolerance.</summary>
    private const double Exact = 1e-6;

    private const int MostCorrections = 8;

    /// <summary>For a solve in the residual norm.</summary>
    /// <param name="approximate">Any rough solver. It is used where there is no direct one, and is not trusted.</param>
    public static Examination Of(
        SolveOutcome outcome, ReferenceMatrix matrix, double[] b, double tolerance, Lazy<DirectSolver?> direct, Func<double[], double[]>? approximate = null)
    {
        if (outcome.Answer is not { } answer || answer.Converged != (outcome.Error is null))
        {
            return new(Finding.Wrong, outcome.Error?.Message ?? "an answer that did not converge was returned");
        }

        double[] x = answer.Values;
        double residual = matrix.RelativeResidual(b, x);
        string detail = $"residual {residual:0.00e0} after {answer.Iterations} iterations";
        string? fault = !x.Concat(answer.History).Append(answer.EnergyError).All(double.IsFinite) ? "a number that is not finite"
            : answer.Converged && !(residual <= tolerance) ? "reported as converged"
            : !(Math.Abs(residual - answer.RelativeResidual) <= 1e-12 + (1e-3 * residual)) ? $"reported as {answer.RelativeResidual:0.00e0}"
            : ReferenceMatrix.Norm([.. x.Zip(matrix.Project(x), (a, c) => a - c)]) > 1e-10 * ReferenceMatrix.Norm(x) ? "not of least norm"
            : null;
        if (fault is not null || answer.Converged)
        {
            return fault is null ? new(Finding.Solved, detail, answer.Iterations) : new(Finding.Wrong, $"{detail}; {fault}", answer.Iterations);
        }

        if (direct.Value is not { } solver)
        {
            double? floor = approximate is null ? null : RoundingFloor(matrix, b, x, Exact * tolerance, approximate);
            Finding finding = floor is null ? Finding.Unjudged : floor <= tolerance ? Finding.Missed : Finding.BelowRounding;
            return new(finding, $"{detail}; rounded exact answer {floor:0.00e0}", answer.Iterations);
        }

        (double plain, double refined) = (matrix.RelativeResidual(b, solver.Solve(b)), matrix.RelativeResidual(b, solver.SolveRefined(b)));
        return new(Math.Min(plain, refined) <= tolerance ? Finding.Missed : Finding.Unreachable, $"{detail}; direct {plain:0.00e0}, refined {refined:0.00e0}", answer.Iterations);
    }

    /// <summary>For a solve in the energy norm. The error of an answer is the direct solve of its exact residual.</summary>
    public static Examination OfEnergy(SolveOutcome outcome, ReferenceMatrix matrix, double[] b, double tolerance, DirectSolver direct)
    {
        if (outcome.Answer is not { } answer)
        {
            return new(Finding.Wrong, outcome.Error!.Message);
        }

        double[] truth = direct.SolveRefined(b);
        double Error(double[] x) => matrix.EnergyNorm(direct.Solve(matrix.Residual(b, x))) is not 0 and var error ? error / matrix.EnergyNorm(truth) : 0;
        (double ours, double theirs) = (Error(answer.Values), Error(truth));
        Finding finding = !double.IsFinite(ours + answer.EnergyError) ? Finding.Wrong
            : answer.Converged ? (ours <= tolerance ? Finding.Solved : Finding.Wrong)
            : theirs <= tolerance ? Finding.Missed : Finding.Unreachable;
        return new(finding, $"energy error {ours:0.00e0}, estimated as {answer.EnergyError:0.00e0}, after {answer.Iterations} iterations; direct {theirs:0.00e0}", answer.Iterations);
    }

    /// <summary>Refines x as a sum of two doubles until the exact residual certifies it, and gives the residual of that sum's nearest doubles.</summary>
    private static double? RoundingFloor(ReferenceMatrix matrix, double[] b, double[] x, double certified, Func<double[], double[]> approximate)
    {
        (double[] high, double[] low) = ([.. x], new double[x.Length]);
        for (int round = 0; round < MostCorrections; round++)
        {
            double[] residual = matrix.Project(matrix.Residual(matrix.Residual(b, high), low));
            if (ReferenceMatrix.Norm(residual) <= certified * ReferenceMatrix.Norm(b))
            {
                return matrix.RelativeResidual(b, high);
            }

            double[] correction = approximate(residual);
            for (int row = 0; row < x.Length; row++)
            {
                double rest = low[row] + correction[row], sum = high[row] + rest;
                (high[row], low[row]) = (sum, rest - (sum - high[row]));
            }
        }

        return null;
    }
}
