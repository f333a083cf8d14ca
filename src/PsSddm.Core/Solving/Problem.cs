using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>One right-hand side on its way through the escalations: its best answer so far, and the verdict on that.</summary>
internal sealed class Problem
{
    /// <summary>An answer smaller than this has lost digits to underflow.</summary>
    private const double SmallestAnswer = 1e-290;

    /// <summary>Shorter vectors are not worth waking a helper for.</summary>
    private const int LeastSharedRows = 1 << 14;

    /// <summary>An imbalance below this is no more than the rounding that every estimate allows for.</summary>
    private const double LastBit = 2e-16;

    private readonly SddmMatrix _matrix;
    private readonly SolveOptions _options;
    private readonly SddmException? _refusal;
    private readonly double[] _imbalances;
    private double[]? _exactImbalances;
    private TimeSpan _time;
    private double _largestEntry;

    private Problem(SolveRequest request, SddmMatrix matrix, SolveOptions options, Team team)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(request.RightHandSide.Length, matrix.RowCount);
        Request = options.LeastSquares && matrix.IsSingular ? request with { RightHandSide = Solvability.Nearest(matrix, request.RightHandSide) } : request;
        (_matrix, _options, Answer) = (matrix, options, request.InitialGuess);
        double largest = LargestSize(Loads, team);
        (_refusal, _imbalances) = matrix.IsSingular ? Solvability.Check(matrix, Request, largest) : (null, []);
        Exponent = largest > 0 ? (Math.ILogB(matrix.Scale) / 3) - Math.ILogB(largest) : 0;
    }

    public SolveRequest Request { get; }

    public double[] Loads => Request.RightHandSide;

    /// <summary>This power of two brings b to the cube root of the matrix's scale, where x, r·r and r·x all lie far inside the range of doubles.</summary>
    public int Exponent { get; }

    /// <summary>In the user's rows and units. Before the first block it is the guess, or null.</summary>
    public double[]? Answer { get; private set; }

    public Ruling Ruling { get; private set; } = new(Verdict.GoOn, false, default);

    /// <summary>The relative residual at the start and after each iteration.</summary>
    public List<double> History { get; } = [1];

    public int Iterations => History.Count - 1;

    public bool WasTried { get; private set; }

    /// <summary>Whether another escalation may help.</summary>
    public bool IsOpen => _refusal is null && Ruling.Verdict is Verdict.GoOn or Verdict.Stalled or Verdict.BrokeDown;

    public static Problem[] Bind(SolveRequest[] requests, SddmMatrix matrix, SolveOptions options, Team team)
    {
        if (requests.Length == 1 || matrix.RowCount < LeastSharedRows || !matrix.Share.IsWhole)
        {
            return Array.ConvertAll(requests, request => new Problem(request, matrix, options, team));
        }

        var problems = new Problem[requests.Length];
        team.For(requests.Length, (k, _) => problems[k] = new Problem(requests[k], matrix, options, Team.Uncounted(1)));
        return problems;
    }

    /// <summary>What balances the loads on singular components, each in proportion to its size; null if nothing is needed.</summary>
    public double[]? Shift(bool evenOfLastBits)
    {
        double[] imbalances = !evenOfLastBits || !_matrix.IsSingular ? _imbalances
            : _exactImbalances ??= NullVectors.ExactImbalances(_matrix, Loads, Solvability.SafeScale(_matrix.Share.LargestSize(Loads)));
        return _matrix.Share.LargestSize(imbalances) > (evenOfLastBits ? 0 : LastBit) ? NullVectors.Shift(_matrix, Loads, imbalances) : null;
    }

    /// <summary>Takes an escalation's ruling, and returns the array for its answer, which is dropped if an earlier one was better.</summary>
    public double[] Settle(Ruling ruling, TimeSpan time)
    {
        bool isGood = ruling.Verdict == Verdict.Good, isBetter = isGood || !WasTried || !(ruling.Errors.Judged > Ruling.Errors.Judged);
        double[] answer = isGood && Request.IsSpare ? Loads : LargeArrays.Uninitialized<double>(Loads.Length);
        (Answer, Ruling) = isBetter ? (answer, ruling) : (Answer, Ruling with { Verdict = ruling.Verdict });
        (WasTried, _time) = (true, _time + time);
        return answer;
    }

    /// <summary>Looks over the answer once it is stored, while it is in the cache of the thread that found it.</summary>
    public void Survey(Team team) => _largestEntry = LargestSize(Answer!, team);

    public SolveOutcome Outcome()
    {
        if (_refusal is not null)
        {
            return new(null, _refusal);
        }

        bool isGood = Ruling.Verdict == Verdict.Good;
        double largest = _largestEntry;
        if (!double.IsFinite(largest) || (isGood && Iterations > 0 && largest < SmallestAnswer))
        {
            return new(null, new SddmException(SddmError.LimitExceeded, "The answer is outside the range of double precision. Rescale the matrix or the right-hand side."));
        }

        History[^1] = Ruling.Errors.Residual;
        var solution = new SddmSolution(Request.Name, Answer!, _matrix)
        {
            Converged = isGood,
            Iterations = Iterations,
            RelativeResidual = Ruling.Errors.Residual,
            RelativeError = Ruling.Errors.Entries < 1 ? Ruling.Errors.Entries : 1,
            EnergyError = Ruling.Errors.Energy,
            History = new BriefList<double>(History),
            SolveTime = _time,
        };
        return isGood ? new(solution, null) : new(null, new SddmException(SddmError.NotConverged, Complaint.About(this, _matrix, _options), solution));
    }

    private double LargestSize(double[] values, Team team) => _matrix.Share.Peers.Largest(Extremes.LargestSize(values, team));
}
