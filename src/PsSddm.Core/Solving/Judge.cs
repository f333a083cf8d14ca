using PsSddm.Iterations;

namespace PsSddm.Solving;

/// <summary>Judges one problem's answers under one escalation, and sets the goals of each run between them.</summary>
/// <param name="zero">The evidence for an answer of zero, which gives the sizes of b.</param>
internal sealed class Judge(Problem problem, Escalation step, SolveOptions options, Evidence zero)
{
    /// <summary>Z·r is short of the error by the least eigenvalue of Z·M, and entry by entry by somewhat more.</summary>
    private const double Caution = 1.5;

    /// <summary>A run of fewer steps has seen little of the spectrum, and gets up to this many times the caution.</summary>
    private const double TellingSteps = 10;

    /// <summary>An aggregation's least eigenvalue may lie this far below the next, and stay unseen by a run of any length if the load hardly excites it.</summary>
    private const double AggregationCaution = 3;

    /// <summary>Stands for that eigenvalue until an iteration has shown it: below what a sound chain has.</summary>
    private const double UnseenEigenvalue = 0.02;

    /// <summary>No answer in doubles is surer than this, and an estimate within <see cref="NearLastBits"/> leaves nothing for a stronger chain to gain.</summary>
    private const double LastBits = 1e-15, NearLastBits = 1e-13;

    /// <summary>The most that one run may shrink the residual: beyond this the carried residual is fiction.</summary>
    private const double FirstRunReach = 1e-15;

    /// <summary>A later run only has to repair what rounding cost the run before.</summary>
    private const double LaterRunReach = 1e-6;

    /// <summary>A run aims this far below the tolerance: a later one for its own rounding, and one in singles for its residual's drift.</summary>
    private const double LaterRunMargin = 0.25, DriftMargin = 0.975;

    /// <summary>It aims this far below the bound on an entry, since it can only foresee the last step's Z·r.</summary>
    private const double ForesightMargin = 0.7;

    /// <summary>A run that leaves more than this fraction of the error has met a floor.</summary>
    private const double Stall = 0.7;

    /// <summary>A residual's floor within the first factor of the tolerance may be passed by a better rounding of the answer; within the second it is down to luck.</summary>
    private const double NearMiss = 30, NarrowMiss = 5;

    private const int MostRoundings = 6;

    private LaneRun? _run;
    private Evidence _evidence;
    private int _runs, _mostSteps;
    private double _lowestSeen = step.Spectrum?.Lowest ?? double.PositiveInfinity;

    public Ruling Ruling { get; private set; } = new(Verdict.GoOn, false, new(1, 1, 1, double.PositiveInfinity));

    /// <summary>Above zero, the next answer is to be rounded afresh and polished before it is judged.</summary>
    public int Roundings { get; private set; }

    private int IterationsLeft => Math.Min(options.MaxIterations, step.MostIterations) - problem.Iterations;

    /// <summary>Whether a costlier look at the answer could change what is said of it. In another norm, only a last answer is worth the costliest.</summary>
    public bool HasDoubts(Evidence evidence, bool isFirstLook = false) =>
        Ruling.Verdict == Verdict.GoOn && ErrorsOf(evidence) is var errors
        && ((!(errors.Entries <= options.EntryTolerance) && (options.Norm == SolveNorm.Auto || isFirstLook))
            || (!(errors.Entries <= options.FarOff) && (errors.Judged <= options.Tolerance || _runs > 1)));

    /// <summary>Rules on the newest answer.</summary>
    public void Weigh(Evidence evidence)
    {
        if (Ruling.Verdict != Verdict.GoOn)
        {
            Ruling = Ruling with { KeepsNewest = false };
            return;
        }

        Errors errors = ErrorsOf(evidence);

        // The first run lowers the error's energy even where it raises the residual, so its answer is kept.
        bool better = _runs == 0 || errors.Judged < Ruling.Errors.Judged || (_runs == 1 && double.IsFinite(errors.Residual));
        bool atFloor = !better || (_runs > 1 && !(errors.Judged < Stall * Ruling.Errors.Judged)) || Roundings > 0;
        (_evidence, errors) = better ? (evidence, errors) : (_evidence, Ruling.Errors);
        bool mayPass = options.Norm == SolveNorm.Residual && Roundings < MostRoundings && errors.Judged < (Roundings == 0 ? NearMiss : NarrowMiss) * options.Tolerance;
        bool isVouchedFor = step.Lowest > 0 || zero.ResidualSquared == 0;
        Verdict verdict = errors.Judged <= options.Tolerance ? (isVouchedFor ? Verdict.Good : Verdict.Stalled)
            : problem.Iterations == options.MaxIterations ? Verdict.OutOfIterations
            : IterationsLeft <= 0 || _run?.End == RunEnd.Stalled || (step.InSingles && _runs > 0) ? Verdict.Stalled
            : !atFloor || mayPass ? Verdict.GoOn
            : IsAtRounding(errors) ? Verdict.AtRounding
            : _run!.End == RunEnd.BrokeDown ? Verdict.BrokeDown
            : Verdict.Stalled;
        if (verdict != Verdict.GoOn && !isVouchedFor)
        {
            errors = errors with { Entries = 1, Judged = options.Norm == SolveNorm.Residual ? errors.Judged : 1 };
            verdict = verdict == Verdict.AtRounding ? Verdict.Stalled : verdict;
        }

        (Ruling, Roundings) = (new(verdict, better, errors), verdict == Verdict.GoOn && atFloor ? Roundings + 1 : 0);
    }

    public LaneRun NextRun()
    {
        double reach = _runs == 0 ? FirstRunReach : LaterRunReach, goal = options.Tolerance * (_runs++ > 0 ? LaterRunMargin : step.InSingles ? DriftMargin : 1);
        return new LaneRun(_evidence.ResidualSquared, Ruling.Verdict == Verdict.GoOn ? IterationsLeft : 0)
        {
            ResidualGoal = Math.Max(reach * reach * _evidence.ResidualSquared, options.Norm == SolveNorm.Energy ? 0 : goal * goal * zero.ResidualSquared),
            EnergyGoal = options.Norm == SolveNorm.Energy ? goal * goal * step.Spectrum!.Lowest * SolutionEnergy(_evidence) : 0,
            CorrectionGoal = options.Norm != SolveNorm.Auto || step.Chain.IsDirect ? null : run =>
                Math.Max(LastBits, ForesightMargin * SolveOptions.EntryAllowance * goal) * Math.Max(_evidence.LargestEntry, run.LargestEntry) / Shortfall(run.LowestEigenvalue(), run.Steps),
            Patience = step.Patience,
        };
    }

    public void Saw(LaneRun run)
    {
        (_run, _mostSteps) = (run, Math.Max(_mostSteps, run.Steps));
        _lowestSeen = Math.Min(_lowestSeen, run.LowestEigenvalue());
        for (int i = 1; i <= run.Steps; i++)
        {
            problem.History.Add(Relative(run.ResidualsSquared[i]));
        }
    }

    private bool IsAtRounding(Errors errors) =>
        Relative(_evidence.ExcessSquared) <= NearLastBits && errors.Entries <= (options.Norm == SolveNorm.Auto ? NearLastBits : options.FarOff);

    /// <summary>The factor by which Z·r may fall short of the error.</summary>
    private double Shortfall(double lowestOfRun = double.PositiveInfinity, int stepsOfRun = 0)
    {
        double seen = Math.Min(_lowestSeen, lowestOfRun), lowest = Math.Min(step.Lowest > 0 ? step.Lowest : 1, double.IsFinite(seen) ? seen : UnseenEigenvalue);
        double unseen = double.IsFinite(seen) ? Math.Clamp(Math.Pow(TellingSteps / Math.Max(_mostSteps, stepsOfRun), 2), step.Aggregates ? AggregationCaution : 1, TellingSteps) : 1;
        return step.Chain.IsDirect ? 1 : unseen * Caution / Math.Clamp(lowest, double.Epsilon, 1);
    }

    private double Relative(double residualSquared) => residualSquared == 0 ? 0 : Math.Sqrt(residualSquared / zero.ResidualSquared);

    /// <summary>What a wild answer says of b·M⁻¹b is rounding, so it is held to the range that b·Zb gives.</summary>
    private double SolutionEnergy(Evidence evidence) => options.Norm != SolveNorm.Energy ? Math.Max(evidence.SolutionEnergy, 0)
        : Math.Max(double.MinNumber(evidence.SolutionEnergy, zero.ResidualEnergy / step.Spectrum!.Lowest), zero.ResidualEnergy / step.Spectrum.Highest);

    private Errors ErrorsOf(Evidence evidence)
    {
        if (zero.ResidualSquared == 0)
        {
            return default;
        }

        // ‖x − x*‖²_M = r·M⁻¹r ≤ r·Zr / λ_min(Z·M).
        double residual = Relative(evidence.ResidualSquared), lowest = Math.Max(0, double.IsFinite(_lowestSeen) ? _lowestSeen : 1);
        double residualEnergy = Math.Max(Math.Abs(evidence.ResidualEnergy), options.Norm == SolveNorm.Energy ? 0 : (_run?.EnergyPerResidual ?? 0) * evidence.ResidualSquared);
        double energy = residual == 0 ? 0 : Math.Sqrt(residualEnergy / lowest / Math.Max(SolutionEnergy(evidence), 0));
        double entries = LastBits + (Math.Min(evidence.Bound ?? double.PositiveInfinity, Shortfall() * evidence.Correction) / evidence.LargestEntry);
        double judged = options.Norm switch
        {
            SolveNorm.Residual => residual,
            SolveNorm.Energy => energy,
            _ => Math.Max(entries / SolveOptions.EntryAllowance, Relative(evidence.ExcessSquared)),
        };
        return new(residual, double.IsFinite(energy) ? energy : 1, entries, double.IsNaN(judged) ? double.PositiveInfinity : judged);
    }
}
