using System.Diagnostics;
using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>
/// Solves one block of right-hand sides. It runs the iteration, recomputes the residual from the answer, and runs
/// again on that residual for as long as the tolerance is missed and a run still helps.
/// </summary>
internal sealed class BlockSolver<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The margin on a measured spectrum, which lies inside the true one.</summary>
    private const double SpectrumMargin = 0.05;

    /// <summary>A projected right-hand side this much shorter than the given one is nothing but rounding.</summary>
    private const double ProjectionRounding = 1e-14;

    /// <summary>A guess whose residual is this many times b has no correct digit, and only costs runs to undo.</summary>
    private const double UselessGuess = 1e12;

    private readonly InverseChain _chain;
    private readonly SddmReduction _reduction;
    private readonly PreconditionedSystem<T> _system;
    private readonly VectorSpace<T> _space;
    private readonly Slab<T> _b, _r, _x;
    private Slab<T>? _trial, _z;
    private IIteration<T>? _conjugateGradient, _richardson;

    public BlockSolver(InverseChain chain, Workspace workspace)
    {
        (_chain, _reduction, _system) = (chain, chain.Reduction, chain.Bind<T>(workspace));
        _space = _system.Space;
        (_b, _r, _x) = (_space.Take(), _space.Take(), _space.Take());
    }

    public SolveOutcome[] Solve(SolveRequest[] requests, SolveOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        Spectrum? spectrum = options.NeedsSpectrum ? _chain.Spectrum(_space.Team).Widened(SpectrumMargin) : null;
        IIteration<T> iteration = options.Iteration == SolveIteration.Richardson
            ? _richardson ??= new PreconRichardson<T>(_system, spectrum!)
            : _conjugateGradient ??= new ConjugateGradient<T>(_system);

        var errors = new SddmException?[requests.Length];
        T scales = Scales(requests, options, errors);
        T rightHandSideSquared = LoadRightHandSides(requests, scales, options.LeastSquares);
        bool guessed = LoadGuesses(requests, scales, rightHandSideSquared);
        _space.Copy(_b, _r);
        T rightHandSideEnergy = ResidualEnergy(options), leastEnergy = 1 / (spectrum?.Highest ?? 1) * rightHandSideEnergy;

        var verdicts = new LaneVerdict[requests.Length];
        var runs = new LaneRun[requests.Length];
        for (int k = 0; k < verdicts.Length; k++)
        {
            verdicts[k] = new LaneVerdict(requests[k], options, rightHandSideSquared.Lane(k), spectrum);
            runs[k] = verdicts[k].Run;
        }

        _ = guessed ? Judge(_x, verdicts, options, leastEnergy) : Judge(verdicts, options, rightHandSideSquared, rightHandSideEnergy, leastEnergy);
        for (bool fromZero = !guessed; LaneRun.AnyActive(runs); fromZero = false)
        {
            // A correction is summed on its own and added once, so that it is not rounded away step by step.
            Slab<T> trial = fromZero ? _x : _trial ??= _space.Take();
            if (!fromZero)
            {
                T nudges = default;
                for (int k = 0; k < verdicts.Length; k++)
                {
                    nudges.Lane(k) = verdicts[k].Nudge;
                }

                _space.Combine(nudges, _x, default, _x, trial);
            }

            iteration.Run(trial, _r, runs);
            if (!fromZero)
            {
                _space.Combine(T.All(1), _x, T.All(1), trial, trial);
            }

            _system.Range.Project(trial);
            if (Array.Exists(verdicts, verdict => verdict.IsNearFloor))
            {
                Polish(trial, verdicts);
            }

            T kept = Judge(trial, verdicts, options, leastEnergy);
            if (!fromZero)
            {
                _space.Combine(kept, trial, T.All(1) - kept, _x, _x);
            }

            if (Array.Exists(verdicts, verdict => verdict.IsNearFloor))
            {
                // Such a lane goes on even if its trial was rejected.
                Residual(_x);
            }
        }

        return Outcomes(requests, verdicts, errors, scales, start);
    }

    private static T Judge(LaneVerdict[] verdicts, SolveOptions options, T residualSquared, T residualEnergy, T solutionEnergy)
    {
        T kept = default;
        for (int k = 0; k < verdicts.Length; k++)
        {
            double? energy = options.Norm == SolveNorm.Energy ? residualEnergy.Lane(k) : null;
            kept.Lane(k) = verdicts[k].Judge(new(residualSquared.Lane(k), energy, solutionEnergy.Lane(k))) ? 1 : 0;
        }

        return kept;
    }

    [MethodImpl(Compile.Hot)]
    private static double Largest(double[] values)
    {
        // Sizes order as their bits do, with NaN above infinity.
        long largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, BitConverter.DoubleToInt64Bits(value) & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    /// <summary>Powers of two that bring each b to the cube root of the matrix's scale, where x, r·r and r·x are all far inside the range of doubles. Zero for a refused b.</summary>
    private T Scales(SolveRequest[] requests, SolveOptions options, SddmException?[] errors)
    {
        SddmMatrix matrix = _chain.Matrix;
        T scales = default;
        for (int k = 0; k < requests.Length; k++)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(requests[k].RightHandSide.Length, matrix.RowCount);
            double largest = Largest(requests[k].RightHandSide);
            errors[k] = matrix.IsSingular && !options.LeastSquares ? Solvability.Check(matrix, requests[k], largest) : null;
            int exponent = largest > 0 ? (Math.ILogB(matrix.Scale) / 3) - Math.ILogB(largest) : 0;
            scales.Lane(k) = errors[k] is null ? Math.ScaleB(1, Math.Clamp(exponent, -1020, 1020)) : 0;
        }

        return scales;
    }

    private T LoadRightHandSides(SolveRequest[] requests, T scales, bool project)
    {
        _reduction.Lift(Array.ConvertAll(requests, request => request.RightHandSide), scales, _b, _space.Team);
        T given = _reduction.NormSquared(_b, _space);
        if (!project || !_chain.Matrix.IsSingular)
        {
            return given;
        }

        // The second projection removes what rounding left of a large mean.
        _system.Range.Project(_b);
        _system.Range.Project(_b);
        T projected = _reduction.NormSquared(_b, _space), keep = default;
        for (int k = 0; k < requests.Length; k++)
        {
            keep.Lane(k) = projected.Lane(k) > ProjectionRounding * ProjectionRounding * given.Lane(k) ? 1 : 0;
        }

        _space.Combine(keep, _b, default, _b, _b);
        return keep * projected;
    }

    /// <summary>Starts each lane from its guess if that is of any use, or else from zero. Returns whether any was given.</summary>
    private bool LoadGuesses(SolveRequest[] requests, T scales, T rightHandSideSquared)
    {
        if (Array.TrueForAll(requests, request => request.InitialGuess is null))
        {
            _space.Clear(_x);
            return false;
        }

        for (int k = 0; k < requests.Length; k++)
        {
            scales.Lane(k) *= requests[k].InitialGuess is not null && rightHandSideSquared.Lane(k) > 0 ? 1 : 0;
        }

        double[][] guesses = Array.ConvertAll(requests, request => request.InitialGuess ?? request.RightHandSide);
        _reduction.Lift(guesses, scales, _x, _space.Team);
        _system.Matrix.Apply(_x, _r);
        T imageSquared = _space.Dot(_r, _r);
        for (int k = 0; k < requests.Length; k++)
        {
            scales.Lane(k) *= imageSquared.Lane(k) <= UselessGuess * UselessGuess * rightHandSideSquared.Lane(k) ? 1 : 0;
        }

        _reduction.Lift(guesses, scales, _x, _space.Team);
        _system.Range.Project(_x);
        return true;
    }

    private void Polish(Slab<T> x, LaneVerdict[] verdicts)
    {
        double[][] answers = _reduction.Lower(x, T.All(1), verdicts.Length, _space.Team), sides = _reduction.Lower(_b, T.All(1), verdicts.Length, _space.Team);
        for (int k = 0; k < verdicts.Length; k++)
        {
            if (verdicts[k].IsNearFloor)
            {
                RoundingPolish.Apply(_chain.Matrix, sides[k], answers[k], _space.Team);
            }
        }

        _reduction.Lift(answers, T.All(1), x, _space.Team);
    }

    /// <summary>Recomputes the residual of x and hands each lane its evidence. Returns 1 in the lanes that keep this x.</summary>
    private T Judge(Slab<T> x, LaneVerdict[] verdicts, SolveOptions options, T leastEnergy)
    {
        // ‖x*‖²_M ≥ 2·b·x − x·Mx for every x.
        T solutionEnergy = (2 * _space.Dot(_b, x)) - Residual(x);
        for (int k = 0; k < verdicts.Length; k++)
        {
            solutionEnergy.Lane(k) = Math.Max(solutionEnergy.Lane(k), leastEnergy.Lane(k));
        }

        return Judge(verdicts, options, _reduction.NormSquared(_r, _space), ResidualEnergy(options), solutionEnergy);
    }

    /// <summary>Sets r = b − M·x, and returns x·Mx.</summary>
    private T Residual(Slab<T> x)
    {
        T energy = _system.Matrix.ApplyWithEnergy(x, _r);
        _space.Combine(T.All(1), _b, T.All(-1), _r, _r);
        return energy;
    }

    /// <summary>r·Zr if the norm needs it, or else zero.</summary>
    private T ResidualEnergy(SolveOptions options)
    {
        if (options.Norm != SolveNorm.Energy)
        {
            return default;
        }

        _system.Precondition(_r, _z ??= _space.Take());
        return _space.Dot(_r, _z.Value);
    }

    private SolveOutcome[] Outcomes(SolveRequest[] requests, LaneVerdict[] verdicts, SddmException?[] errors, T scales, long start)
    {
        T inverses = default;
        for (int k = 0; k < requests.Length; k++)
        {
            inverses.Lane(k) = errors[k] is null ? 1 / scales.Lane(k) : 0;
        }

        double[][] answers = _reduction.Lower(_x, inverses, requests.Length, _space.Team);
        TimeSpan share = Stopwatch.GetElapsedTime(start) / requests.Length;
        var outcomes = new SolveOutcome[requests.Length];
        for (int k = 0; k < outcomes.Length; k++)
        {
            outcomes[k] = errors[k] is null ? verdicts[k].Outcome(answers[k], _chain.Matrix, share) : new(null, errors[k]);
            double largest = Largest(answers[k]);
            if (outcomes[k].Solution is { Iterations: > 0 } && !(largest is >= 1e-290 and <= double.MaxValue))
            {
                outcomes[k] = new(null, new SddmException(SddmError.LimitExceeded, "The answer is outside the range of double precision. Rescale the matrix or the right-hand side."));
            }
        }

        return outcomes;
    }
}
