using PsSddm.Kernels;
using static System.FormattableString;

namespace PsSddm.Solving;

/// <summary>Says why a solve fell short, and what would help.</summary>
internal static class Complaint
{
    /// <summary>A tolerance that allows a larger error than this is not worth advising.</summary>
    private const double UselessError = 0.1;

    public static string About(Problem problem, SddmMatrix matrix, SolveOptions options)
    {
        (Verdict verdict, _, Errors errors) = problem.Ruling;
        string found = options.Norm switch
        {
            SolveNorm.Residual => Invariant($"a relative residual of {errors.Residual:0.0#e0}, above the tolerance {options.Tolerance:0.##e0}"),
            SolveNorm.Energy => Invariant($"a relative energy error of {errors.Judged:0.0#e0}, above the tolerance {options.Tolerance:0.##e0}"),
            _ when errors.Entries <= options.EntryTolerance => Invariant($"a relative residual of {errors.Residual:0.0#e0}, above the tolerance {options.Tolerance:0.##e0}"),
            _ => Invariant($"entries that may be off by {Share(errors.Entries)}, where the tolerance {options.Tolerance:0.##e0} allows {options.EntryTolerance:0.##e0}"),
        };
        bool isUseful = errors.Judged * (options.Norm == SolveNorm.Auto ? SolveOptions.EntryAllowance : 1) < UselessError;
        string cause = verdict == Verdict.OutOfIterations ? "That is the limit on iterations."
            : verdict != Verdict.AtRounding && matrix.Share.Peers.Any(Extremes.Of(matrix.Graph.Excess).Lowest < 0) ? "Some rows miss dominance by their rounding, so the matrix, as given, may not be positive definite."
            : verdict == Verdict.AtRounding || isUseful ? "Rounding in double precision keeps it from falling further."
            : "The weights are spread too widely for double precision: rounding decides what flows through the faintest ties.";
        string advice = !options.IsUsers ? ""
            : verdict == Verdict.OutOfIterations ? " Raise -MaxIterations."
            : (isUseful ? Invariant($" -Tolerance {Reachable(errors.Judged):0e0} can be reached.") : "")
                + (options.Norm != SolveNorm.Auto && errors.Entries <= options.EntryTolerance ? " The entries are right, so -Norm Auto would accept this answer." : "");
        return Invariant($"{Subject(problem.Request.Name)} stopped after {problem.Iterations} iterations with {found}. {cause}{advice}");
    }

    /// <summary>The warning for an answer that meets its norm and is yet far off, or else null.</summary>
    public static string? AboutEntries(SddmSolution solution, SolveOptions options) => solution.RelativeError <= options.FarOff
        ? null
        : $"{Subject(solution.Name)} meets -Norm {options.Norm}, but its entries may be off by {Share(solution.RelativeError)}. Leave out -Norm to have every entry judged.";

    private static string Subject(string? name) => name is null ? "The solve" : $"The solve for '{name}'";

    private static string Share(double error) => error < 1 ? Invariant($"{error:0.0#e0} of the largest") : "as much as the largest";

    /// <summary>The floor differs a little from run to run, so this is at least twice it.</summary>
    private static double Reachable(double error)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(2 * error)));
        return Math.Ceiling(2 * error / decade) * decade;
    }
}
