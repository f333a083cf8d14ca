using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>
/// Carries a block of requests into the rows of a reduction, and the answers back. On the way in, a power of two brings
/// each b to the cube root of the matrix's scale, where x, r·r and r·x all lie far inside the range of doubles.
/// </summary>
internal sealed class ScaledBlock<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>A projected right-hand side this much shorter than the given one is nothing but rounding.</summary>
    private const double ProjectionRounding = 1e-14;

    /// <summary>A guess whose image is this many times b has no correct digit, and only costs runs to undo.</summary>
    private const double UselessGuess = 1e12;

    /// <summary>An answer smaller than this has lost digits to underflow.</summary>
    private const double SmallestAnswer = 1e-290;

    private readonly SolveRequest[] _requests;
    private readonly SddmReduction _reduction;
    private readonly PreconditionedSystem<T> _system;
    private readonly bool _projects;

    // A refused right-hand side has a scale of zero, so that its lane is done at once.
    private readonly SddmException?[] _refusals;
    private T _scales;

    public ScaledBlock(SolveRequest[] requests, bool leastSquares, SddmReduction reduction, PreconditionedSystem<T> system)
    {
        SddmMatrix matrix = reduction.Matrix;
        (_requests, _reduction, _system, _projects) = (requests, reduction, system, leastSquares && matrix.IsSingular);
        _refusals = new SddmException?[requests.Length];
        for (int k = 0; k < requests.Length; k++)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(requests[k].RightHandSide.Length, matrix.RowCount);
            double largest = Largest(requests[k].RightHandSide);
            _refusals[k] = matrix.IsSingular && !leastSquares ? Solvability.Check(matrix, requests[k], largest) : null;
            int exponent = largest > 0 ? (Math.ILogB(matrix.Scale) / 3) - Math.ILogB(largest) : 0;
            _scales.Lane(k) = _refusals[k] is null ? Math.ScaleB(1, Math.Clamp(exponent, -1020, 1020)) : 0;
        }
    }

    private VectorSpace<T> Space => _system.Space;

    /// <summary>Fills b, and returns its squared norm.</summary>
    public T LoadRightHandSides(Slab<T> b)
    {
        _reduction.Lift(Array.ConvertAll(_requests, request => request.RightHandSide), _scales, b, Space.Team);
        T given = _reduction.NormSquared(b, Space);
        if (!_projects)
        {
            return given;
        }

        // The second projection removes what rounding left of a large mean.
        _system.Range.Project(b);
        _system.Range.Project(b);
        T projected = _reduction.NormSquared(b, Space), keep = default;
        for (int k = 0; k < _requests.Length; k++)
        {
            keep.Lane(k) = projected.Lane(k) > ProjectionRounding * ProjectionRounding * given.Lane(k) ? 1 : 0;
        }

        Space.Combine(keep, b, default, b, b);
        return keep * projected;
    }

    /// <summary>Starts each lane of x from its guess if that is of any use, or else from zero. Returns whether any was given.</summary>
    public bool LoadGuesses(Slab<T> x, Slab<T> scratch, T rightHandSideSquared)
    {
        if (Array.TrueForAll(_requests, request => request.InitialGuess is null))
        {
            Space.Clear(x);
            return false;
        }

        double[][] guesses = Array.ConvertAll(_requests, request => request.InitialGuess ?? request.RightHandSide);
        _reduction.Lift(guesses, _scales, x, Space.Team);
        _system.Matrix.Apply(x, scratch);
        T imageSquared = Space.Dot(scratch, scratch), scales = _scales;
        for (int k = 0; k < _requests.Length; k++)
        {
            bool useful = _requests[k].InitialGuess is not null && imageSquared.Lane(k) < UselessGuess * UselessGuess * rightHandSideSquared.Lane(k);
            scales.Lane(k) *= useful ? 1 : 0;
        }

        _reduction.Lift(guesses, scales, x, Space.Team);
        _system.Range.Project(x);
        return true;
    }

    /// <param name="outcomeOf">Makes a lane's outcome from its answer, in the user's rows and units.</param>
    public SolveOutcome[] Outcomes(Slab<T> x, Func<int, double[], SolveOutcome> outcomeOf)
    {
        T inverses = default;
        for (int k = 0; k < _requests.Length; k++)
        {
            inverses.Lane(k) = _refusals[k] is null ? 1 / _scales.Lane(k) : 0;
        }

        double[][] answers = _reduction.Lower(x, inverses, _requests.Length, Space.Team);
        var outcomes = new SolveOutcome[answers.Length];
        for (int k = 0; k < outcomes.Length; k++)
        {
            outcomes[k] = _refusals[k] is null ? outcomeOf(k, answers[k]) : new(null, _refusals[k]);
            if (outcomes[k].Answer is { Iterations: > 0 } answer && Largest(answers[k]) is var largest
                && (!double.IsFinite(largest) || (answer.Converged && largest < SmallestAnswer)))
            {
                outcomes[k] = new(null, new SddmException(SddmError.LimitExceeded, "The answer is outside the range of double precision. Rescale the matrix or the right-hand side."));
            }
        }

        return outcomes;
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
}
