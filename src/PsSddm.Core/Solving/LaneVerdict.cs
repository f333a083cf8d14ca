using PsSddm.Iterations;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>What was recomputed from an answer: r·r, r·Zr if the norm needs it, and a lower bound on ‖x*‖²_M.</summary>
internal readonly record struct Evidence(double ResidualSquared, double? ResidualEnergy, double SolutionEnergy);

/// <summary>Judges one right-hand side's answer after each run of the iteration, and sets the goals of the next run.</summary>
/// <param name="spectrum">Of Z·M, where the options needed it measured.</param>
internal sealed class LaneVerdict(SolveRequest request, SolveOptions options, double rightHandSideSquared, Spectrum? spectrum)
{
    /// <summary>The most that one run may shrink the residual: beyond this the carried residual is fiction.</summary>
    private const double FirstRunReach = 1e-15;

    /// <summary>A later run only has to repair what rounding cost the run before.</summary>
    private const double LaterRunReach = 1e-6;

    /// <summary>A later run aims this far below the tolerance, to leave room for its own rounding.</summary>
    private const double LaterRunMargin = 0.25;

    /// <summary>A run that leaves more than this fraction of the error has met the floor that rounding sets.</summary>
    private const double Stall = 0.7;

    /// <summary>A floor within this factor of the tolerance may still be passed by a better rounding of the answer.</summary>
    private const double NearMiss = 30;

    /// <summary>Within this factor it is down to luck, so that further roundings are worth trying.</summary>
    private const double NarrowMiss = 5;

    private const int MostRoundings = 6;

    /// <summary>Some dozens of last bits: enough to round every entry afresh, and far too little to show in the residual.</summary>
    private const double NudgeStep = 1e-14;

    private int _runs;
    private int _roundings;
    private bool _finished;
    private double _error = double.PositiveInfinity;
    private double _lowestSeen = double.PositiveInfinity;
    private Evidence _evidence;

    public LaneRun Run { get; } = new() { StepsLeft = options.MaxIterations - (request.Earlier?.Iterations ?? 0) };

    /// <summary>Whether the next answer is to be polished before it is judged.</summary>
    public bool IsNearFloor => _roundings > 0 && !_finished;

    /// <summary>The fraction of x to add to the next correction, so that the sum rounds differently from the last.</summary>
    public double Nudge => IsNearFloor ? NudgeStep * (_roundings - 1) : 0;

    public bool Converged => _error <= options.Tolerance;

    private int Iterations => options.MaxIterations - Run.StepsLeft;

    /// <summary>Takes the evidence for the newest answer, and says whether that answer replaces the one before.</summary>
    public bool Judge(Evidence evidence)
    {
        if (_finished)
        {
            return false;
        }

        if (Run.Coefficients.Size > 0)
        {
            _lowestSeen = Math.Min(_lowestSeen, Run.Coefficients.Eigenvalue(0));
        }

        double error = options.Norm == SolveNorm.Residual ? RelativeResidual(evidence) : EnergyError(evidence);

        // The first run lowers the error's energy even where it raises the residual, so its answer is always kept.
        bool better = _runs == 0 || error < _error || (_runs == 1 && double.IsFinite(error));
        bool stalled = _runs > 1 && !(error < Stall * _error);
        if (better)
        {
            (_error, _evidence) = (error, evidence);
        }

        if (_runs == 0)
        {
            Run.ResidualsSquared.Add(0);
        }

        Run.ResidualsSquared[^1] = _evidence.ResidualSquared;
        bool atFloor = stalled || !better || _roundings > 0;
        bool mayPass = options.Norm == SolveNorm.Residual && _roundings < MostRoundings && _error < (_roundings == 0 ? NearMiss : NarrowMiss) * options.Tolerance;
        _finished = Converged || Run.StepsLeft == 0 || (atFloor && !mayPass);
        _roundings += atFloor ? 1 : 0;
        Run.IsActive = !_finished;
        if (!_finished)
        {
            Aim();
        }

        return better;
    }

    public SolveOutcome Outcome(double[] x, SddmMatrix matrix, TimeSpan time)
    {
        double[] history = [.. Run.ResidualsSquared];
        for (int step = 0; step < history.Length; step++)
        {
            history[step] = history[step] == 0 ? 0 : Math.Sqrt(history[step] / rightHandSideSquared);
        }

        var solution = new SddmSolution(request.Name, x, matrix)
        {
            Converged = Converged,
            Iterations = Iterations,
            RelativeResidual = RelativeResidual(_evidence),
            EnergyError = EnergyError(_evidence),
            History = new BriefList<double>(request.Earlier is { } earlier ? [.. earlier.History, .. history[1..]] : history),
            SolveTime = time + (request.Earlier?.SolveTime ?? TimeSpan.Zero),
        };
        return Converged
            ? new(solution, null)
            : new(null, new SddmException(SddmError.NotConverged, Complaint(), solution)) { Unfinished = Run.StepsLeft == 0 || Run.BrokeDown ? solution : null };
    }

    private void Aim()
    {
        double reach = _runs == 0 ? FirstRunReach : LaterRunReach, goal = options.Tolerance * (_runs == 0 ? 1 : LaterRunMargin);
        Run.ResidualGoal = reach * reach * _evidence.ResidualSquared;
        if (options.Norm == SolveNorm.Residual)
        {
            Run.ResidualGoal = Math.Max(Run.ResidualGoal, goal * goal * rightHandSideSquared);
        }
        else
        {
            Run.EnergyGoal = goal * goal * spectrum!.Lowest * _evidence.SolutionEnergy;
        }

        Run.Coefficients = new Tridiagonal();
        _runs++;
    }

    private double RelativeResidual(Evidence evidence) => evidence.ResidualSquared == 0 ? 0 : Math.Sqrt(evidence.ResidualSquared / rightHandSideSquared);

    /// <summary>‖x − x*‖²_M = r·M⁻¹r ≤ r·Zr / λ_min(Z·M).</summary>
    private double EnergyError(Evidence evidence)
    {
        double lowest = Math.Min(_lowestSeen, spectrum?.Lowest ?? double.PositiveInfinity);
        double residualEnergy = Math.Abs(evidence.ResidualEnergy ?? (Run.EnergyPerResidual * evidence.ResidualSquared));
        return evidence.ResidualSquared == 0 ? 0
            : double.IsFinite(lowest) ? Math.Sqrt(residualEnergy / Math.Max(lowest, 0) / Math.Max(evidence.SolutionEnergy, 0))
            : RelativeResidual(evidence);
    }

    private string Complaint()
    {
        string subject = request.Name is null ? "The solve" : $"The solve for '{request.Name}'";
        string measure = options.Norm == SolveNorm.Residual ? "relative residual" : "relative energy error";
        string cause = Run.StepsLeft == 0
            ? "Raise -MaxIterations, or build a closer chain with New-InverseChain -Epsilon."
            : Run.BrokeDown && !(_error < 1e-3)
            ? "The matrix, as given, is not positive definite to working precision."
            : FormattableString.Invariant($"Rounding in double precision keeps it from falling further; -Tolerance {ReachableTolerance():0e0} can be reached.");
        return FormattableString.Invariant($"{subject} stopped after {Iterations} iterations with a {measure} of {_error:0.0#e0}, above the tolerance {options.Tolerance:0.##e0}. {cause}");
    }

    /// <summary>The floor differs a little from run to run, so this is at least twice it.</summary>
    private double ReachableTolerance()
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(2 * _error)));
        return Math.Ceiling(2 * _error / decade) * decade;
    }
}
