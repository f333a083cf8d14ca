using PsSddm.Chains;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>The vectors of some problems that share their passes over the chain, in whatever precision and width.</summary>
internal interface IBlock
{
    /// <summary>Brings the right-hand sides into the context's rows. Returns the evidence for answers of zero.</summary>
    Evidence[] Load(Problem[] problems, SolveOptions options);

    /// <summary>Starts each lane from its problem's answer so far if that is of any use, or else from zero.</summary>
    Evidence[] LoadAnswers(Judge[] judges, Evidence[] zero);

    /// <summary>Runs the iteration on the true residual, and measures the new answers.</summary>
    Evidence[] Iterate(Judge[] judges, Spectrum? spectrum);

    /// <summary>Keeps or drops each new answer, as its judge has ruled. Returns whether any lane goes on.</summary>
    bool Keep(Judge[] judges);

    /// <summary>Takes the answers back to the user's rows and units.</summary>
    void Store(double[][] answers);
}

/// <summary>Right-hand sides and answers are in doubles, <typeparamref name="TWide"/>, and the iteration's own vectors in <typeparamref name="T"/>.</summary>
internal sealed class Block<T, TWide> : IBlock
    where T : unmanaged, ILanes<T>
    where TWide : unmanaged, ILanes<TWide>
{
    /// <summary>In singles, right-hand sides are scaled up by 2 to this power, so that the squares of small residuals stay in range.</summary>
    private const int Headroom = 16;

    /// <summary>A guess whose residual is this many times b has no correct digit, and only costs runs to undo.</summary>
    private const double UselessGuess = 1e12;

    /// <summary>Some dozens of last bits: enough to round every entry afresh, and far too little to show in the residual.</summary>
    private const double NudgeStep = 1e-14;

    private readonly SolveContext _context;
    private readonly PreconditionedSystem<T> _system;
    private readonly VectorSpace<TWide> _wide;
    private readonly TrueResidual<T, TWide> _residual;
    private readonly ErrorGauge<T, TWide> _gauge;
    private readonly Slab<TWide> _b;
    private readonly Slab<T> _r, _direction, _image;

    // The last two are taken on first need. The shift balances b on singular components.
    private Slab<TWide> _x, _trial, _shift;

    // What is known of the problems in hand.
    private Problem[] _problems = [];
    private SolveOptions _options = new();
    private TWide _scales;
    private bool _isZero, _hasTrial, _hasShift;

    /// <summary>Whether x and r are still to be written: an exact factor goes straight from b to x.</summary>
    private bool _isUnwritten;

    private Block(SolveContext context)
    {
        (_context, _system, _wide) = (context, context.System<T>(), new(context.Workspace, context.Reduction.Graph.RowCount));
        (_b, _x, _r, _direction, _image) = (_wide.Take(), _wide.Take(), _system.Space.Take(), _system.Space.Take(), _system.Space.Take());
        (_residual, _gauge) = (new(Reduction.Graph, context.Workspace), new(context, _direction, _image));
    }

    private SddmReduction Reduction => _context.Reduction;

    private Team Team => _context.Team;

    /// <summary>Whether one application gives the answer, and one pass all that is judged of it.</summary>
    private bool IsPlain => _context.Chain.IsDirect && _options.Norm != SolveNorm.Energy && !Reduction.HasTwins;

    private Slab<TWide> Shift => _hasShift ? _shift : default;

    public static IBlock Of(SolveContext context) => context.Keep(made => new Block<T, TWide>(made));

    public Evidence[] Load(Problem[] problems, SolveOptions options)
    {
        (_problems, _options, _isZero, _hasTrial, _hasShift) = (problems, options, true, false, false);
        _scales = Lanes.Each<TWide>(problems.Length, k => Math.ScaleB(1, Math.Clamp(problems[k].Exponent + (Lanes.IsSingle<T>() ? Headroom : 0), -1020, 1020)));

        // An overflow in the last solve may have reached the zeros that follow these.
        Array.ForEach([_r, _direction, _image], _system.Space.ClearPadding);
        Reduction.Lift(Array.ConvertAll(problems, problem => problem.Loads), _scales, _b, Team);
        LoadShifts(evenOfLastBits: false);
        Evidence[] evidence = new Evidence[problems.Length];
        if (!(_isUnwritten = IsPlain && !_hasShift))
        {
            _wide.Clear(_x);
            evidence = Measure(default, default, out _);
        }

        TWide squares = IsPlain ? _wide.Dot(_b, _b) : default;
        for (int k = 0; k < evidence.Length; k++)
        {
            double size = IsPlain ? squares.Lane(k) : evidence[k].ResidualSquared;
            evidence[k] = evidence[k] with { ResidualSquared = size, ExcessSquared = size, Correction = double.PositiveInfinity };
        }

        return evidence;
    }

    public Evidence[] LoadAnswers(Judge[] judges, Evidence[] zero)
    {
        Evidence[] Start(Func<int, bool> isUsed)
        {
            Reduction.Lift([.. _problems.Select((problem, k) => isUsed(k) ? problem.Answer! : new double[problem.Answer!.Length])], _scales, _x, Team);
            return Examine(_x, judges, isDirect: false);
        }

        (_isZero, _isUnwritten) = (false, false);
        Evidence[] given = Start(_ => true);
        bool IsUseful(int k) => given[k].ResidualSquared < UselessGuess * UselessGuess * zero[k].ResidualSquared;
        return Enumerable.Range(0, judges.Length).All(IsUseful) ? given : Start(IsUseful);
    }

    public Evidence[] Iterate(Judge[] judges, Spectrum? spectrum)
    {
        // A correction is summed on its own and added once, so that it is not rounded away step by step.
        (_hasTrial, _isZero) = (!_isZero, false);
        Slab<TWide> next = !_hasTrial ? _x : _trial.Length > 0 ? _trial : _trial = _wide.Take();
        if (_hasTrial)
        {
            _wide.Combine(Lanes.Each<TWide>(judges.Length, k => NudgeStep * Math.Max(0, judges[k].Roundings - 1)), _x, default, _x, next);
        }

        LaneRun[] runs = Array.ConvertAll(judges, judge => judge.NextRun());
        Run(next, runs, spectrum);
        for (int k = 0; k < runs.Length; k++)
        {
            judges[k].Saw(runs[k]);
        }

        if (_hasTrial)
        {
            _wide.Combine(TWide.All(1), _x, TWide.All(1), next, next);
        }

        return Examine(next, judges, isDirect: _context.Chain.IsDirect && !_hasTrial);
    }

    public bool Keep(Judge[] judges)
    {
        for (int k = 0; _hasTrial && k < judges.Length; k++)
        {
            for (int row = 0; !judges[k].Ruling.KeepsNewest && row < _x.Length; row++)
            {
                _trial[row].Lane(k) = _x[row].Lane(k);
            }
        }

        (_x, _trial) = _hasTrial ? (_trial, _x) : (_x, _trial);
        bool goesOn = Array.Exists(judges, judge => judge.Ruling.Verdict == Verdict.GoOn);
        if (goesOn && !_isZero)
        {
            SetResidual(judges);
        }

        return goesOn;
    }

    public void Store(double[][] answers)
    {
        if (_isUnwritten)
        {
            _wide.Clear(_x);
        }

        Reduction.Lower(_x, Lanes.Each<TWide>(answers.Length, k => 1 / _scales.Lane(k)), answers, Team);
        _problems = [];
    }

    private void Run(Slab<TWide> x, LaneRun[] runs, Spectrum? spectrum)
    {
        if (_isUnwritten)
        {
            _isUnwritten = false;
            _context.System<TWide>().Inverse.Apply(_b, x);
            if (!Array.TrueForAll(runs, run => run.IsActive))
            {
                _wide.Combine(Lanes.Each<TWide>(runs.Length, k => runs[k].IsActive ? 1 : 0), x, default, x, x);
            }

            Array.ForEach(runs, run => run.SawResidual(0));
        }
        else if (_context.Chain.IsDirect)
        {
            // The factor's own ground takes any imbalance, and a step of 1 leaves no residual to carry.
            _system.Inverse.Apply(_r, _direction);
            _system.Space.Move(Lanes.Each<T>(runs.Length, k => runs[k].IsActive ? 1 : 0), _direction, x);
            Array.ForEach(runs, run => run.SawResidual(0));
        }
        else if (_options.Iteration == SolveIteration.Richardson)
        {
            PreconRichardson.Run(_system, spectrum!, x, _r, _direction, _image, runs, _wide);
        }
        else if (Lanes.IsSingle<T>())
        {
            _context.Range<T>().Balance(_r);
            new ConjugateGradient<T, TWide>(_system, _direction, _image).Run(x, _r, runs, _wide, lanes =>
            {
                _residual.Run(_b, Shift, x, _r, lanes);
                _context.Range<T>().Balance(_r, lanes);
            });
        }
        else
        {
            new ConjugateGradient<T, TWide>(_system, _direction, _image).Run(x, _r, runs, _wide);
        }
    }

    private void LoadShifts(bool evenOfLastBits)
    {
        double[]?[] shifts = Array.ConvertAll(_problems, problem => problem.Shift(evenOfLastBits));
        if (_hasShift = Array.Exists(shifts, shift => shift is not null))
        {
            Reduction.Lift(Array.ConvertAll(shifts, shift => shift ?? new double[Reduction.Matrix.RowCount]), _scales, _shift.Length > 0 ? _shift : _shift = _wide.Take(), Team);
        }
    }

    /// <summary>The residual for the next run: without its noise, unless its very norm is what is judged.</summary>
    private void SetResidual(Judge[] judges)
    {
        if (_options.Norm == SolveNorm.Auto)
        {
            Carefully(_x, [.. Enumerable.Range(0, judges.Length).Where(k => judges[k].Ruling.Verdict == Verdict.GoOn)]);
        }
        else
        {
            _residual.Run(_b, Shift, _x, _r, T.All(1));
        }
    }

    private TWide Carefully(Slab<TWide> x, int[] lanes)
    {
        TWide leftOut = default;
        LoadShifts(evenOfLastBits: true);
        Array.ForEach(lanes, k => leftOut.Lane(k) = _context.Workspace.Peers.Sum(CarefulResidual.Run(Reduction.Graph, _b, Shift, x, _r, _direction, k, Team)));
        LoadShifts(evenOfLastBits: false);
        return leftOut;
    }

    /// <summary>Puts an answer in its final form, and gathers as much evidence as its judge needs.</summary>
    /// <param name="isDirect">Whether it is straight from an exact factor.</param>
    private Evidence[] Examine(Slab<TWide> x, Judge[] judges, bool isDirect)
    {
        RangeProjection.Bound<TWide> range = _context.Range<TWide>();
        if (_options.KeepsGround)
        {
            range.Ground(x);
        }
        else
        {
            range.Project(x);
            if (!isDirect)
            {
                // An iterate may have drifted by a constant so large that one projection leaves some of it.
                range.Project(x);
            }
        }

        Polish(x, judges);
        double? height = _gauge.Height;
        Evidence[] evidence = Measure(x, _direction, out ResidualSums<TWide> sums);
        int[] doubted = Array.FindAll([.. Enumerable.Range(0, judges.Length)], k => judges[k].HasDoubts(evidence[k] = evidence[k] with { Bound = height * sums.WorstRow.Get(k) }, isFirstLook: true));
        void Improve(T estimate, TWide leftOut = default) => doubted = Array.FindAll(doubted, k =>
            judges[k].HasDoubts(evidence[k] = evidence[k] with { Correction = double.MinNumber(evidence[k].Correction, estimate.Get(k) + leftOut.Get(k)) }));

        // An exact factor's residual was not stored, and its bound has said as much as Z·r would.
        if (doubted.Length > 0 && (isDirect || !_context.Chain.IsDirect))
        {
            Improve(isDirect ? _gauge.OfDirectSolve(_b) : _gauge.OfResidual(sums));
        }

        if (doubted.Length > 0)
        {
            TWide leftOut = Carefully(x, doubted);
            (T correction, T energy) = _gauge.OfBoth(_r, _direction);
            Array.ForEach(doubted, k => evidence[k] = evidence[k] with { ResidualEnergy = Math.Max(evidence[k].ResidualEnergy, energy.Get(k)) });
            Improve(correction, leftOut);
        }

        return evidence;
    }

    private void Polish(Slab<TWide> x, Judge[] judges)
    {
        if (Array.Exists(judges, judge => judge.Roundings > 0))
        {
            double[][] answers = Reduction.Lower(x, TWide.All(1), judges.Length, Team), sides = Reduction.Lower(_b, TWide.All(1), judges.Length, Team);
            foreach (int k in Enumerable.Range(0, judges.Length).Where(k => judges[k].Roundings > 0))
            {
                RoundingPolish.Apply(Reduction.Matrix, sides[k], answers[k], Team);
            }

            Reduction.Lift(answers, TWide.All(1), x, Team);
        }
    }

    /// <summary>Sets r to the true residual of x, which is empty for zero.</summary>
    private Evidence[] Measure(Slab<TWide> x, Slab<T> raised, out ResidualSums<TWide> sums)
    {
        // An exact factor's answer is judged by the sums, and whatever looks closer or goes on sets r for itself.
        sums = _residual.Run(_b, Shift, x, IsPlain && x.Length > 0 ? default : _r, T.All(1), raised);
        T? ownSquares = Reduction.HasTwins ? Reduction.NormSquared(_r) : null, residualEnergy = null;
        if (_options.Norm == SolveNorm.Energy)
        {
            _system.Precondition(_r, _image);
            residualEnergy = _system.Space.Dot(_r, _image);
        }

        var evidence = new Evidence[_problems.Length];
        for (int k = 0; k < evidence.Length; k++)
        {
            evidence[k] = new()
            {
                ResidualSquared = ownSquares?.Get(k) ?? sums.Squares.Get(k),
                ExcessSquared = sums.ExcessSquares.Get(k),
                ResidualEnergy = residualEnergy?.Get(k) ?? sums.RowEnergy.Get(k),
                SolutionEnergy = sums.SolutionEnergy.Get(k),
                LargestEntry = sums.LargestEntry.Get(k),
                Correction = double.PositiveInfinity,
            };
        }

        return evidence;
    }
}
