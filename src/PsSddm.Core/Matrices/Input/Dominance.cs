using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>
/// Finds each row's excess, refuses rows that miss dominance by more than rounding, and makes exactly singular the
/// components whose excess is rounding throughout. Every other component stays as given.
/// </summary>
/// <param name="graph">Its excess is filled in here.</param>
internal sealed class Dominance(WeightedGraph graph, double[] diagonal, RowNames names, Team team)
{
    public const double Epsilon = 1.0 / (1L << 52);

    /// <summary>Roundings allowed in a row besides one for each term of its sum.</summary>
    private const int SpareRoundings = 8;

    /// <summary>An excess above this share of its diagonal is real at any precision, so the digits need no study.</summary>
    private const double SurelyReal = 0.02;

    /// <summary>Rounding errs both ways: so many rows and different weights, all erring upwards, are a deliberate shift.</summary>
    private const int ShiftEvidence = 24;

    private readonly RowState[] _states = new RowState[diagonal.Length];
    private readonly RowShare _share = names.Share;

    /// <summary>What a row's excess is like. A component's state is the union of its rows'.</summary>
    [Flags]
    private enum RowState : byte
    {
        None = 0,
        NotZero = 1,

        /// <summary>No more than adding the row up could give.</summary>
        Balanced = 2,

        /// <summary>Negative beyond double rounding.</summary>
        Deficit = 4,

        /// <summary>Positive beyond double rounding.</summary>
        Surplus = 8,

        /// <summary>Positive beyond any rounding.</summary>
        Grounded = 16,
    }

    /// <param name="findRowErrors">How far printing may have moved each row's excess. It is slow, and seldom needed.</param>
    public SddmMatrix Accept(Lazy<PrintedPrecision> rounding, Func<double[]> findRowErrors)
    {
        (int first, int end) = _share.Owned(0, diagonal.Length);
        graph.Excess.AsSpan(..first).Clear();
        graph.Excess.AsSpan(end..).Clear();
        graph.ForChunks(team, (from, to, _) => FindExcess(from, to));
        var matrix = new SddmMatrix(graph, names, team, diagonal);
        RowState[] components = Unite(matrix.Components);
        bool hasDeficit = false, mayBeSingular = false, needsDigits = false;
        foreach (RowState state in components)
        {
            hasDeficit |= (state & RowState.Deficit) != 0;
            mayBeSingular |= (state & (RowState.NotZero | RowState.Grounded)) == RowState.NotZero;
            needsDigits |= (state & (RowState.Surplus | RowState.Grounded)) == RowState.Surplus;
        }

        (hasDeficit, mayBeSingular, needsDigits) = (_share.Peers.Any(hasDeficit), _share.Peers.Any(mayBeSingular), _share.Peers.Any(needsDigits));
        if (hasDeficit || (needsDigits && rounding.Value.EdgesAreRounded))
        {
            JudgeByDigits(findRowErrors(), matrix.Components, components, rounding.Value);
        }

        return mayBeSingular && Balance(matrix, components, rounding) ? new SddmMatrix(graph, names, team, diagonal) : matrix;
    }

    [MethodImpl(Compile.Inline)]
    private double Noise(int row) => (graph.Degree(row) + SpareRoundings) * Epsilon * Math.Abs(diagonal[row]);

    /// <summary>Subtracts with compensation, so that the excess is right to its own last digits.</summary>
    [MethodImpl(Compile.Hot)]
    private void FindExcess(int from, int to)
    {
        for ((int row, int end) = _share.Owned(from, to); row < end; row++)
        {
            (double sum, double lost, double roundings) = (0, 0, 0);
            foreach (double weight in graph.WeightsOf(row))
            {
                double term = Math.Abs(weight), next = sum + term, added = next - sum;
                double error = (sum - (next - added)) + (term - added);
                (sum, lost, roundings) = (next, lost + error, roundings + Math.Abs(error));
            }

            double excess = graph.Excess[row] = diagonal[row] - sum - lost;
            double noise = Noise(row), summing = (roundings == 0 ? 1 : 0.5 * (graph.Degree(row) + 2)) * Epsilon * sum;
            RowState size = !(excess >= -noise) || !double.IsFinite(excess) ? RowState.Deficit
                : excess <= summing ? RowState.Balanced
                : excess <= noise ? RowState.None
                : excess <= SurelyReal * diagonal[row] ? RowState.Surplus : RowState.Grounded;
            _states[row] = excess == 0 ? size : size | RowState.NotZero;
        }
    }

    [MethodImpl(Compile.Hot)]
    private RowState[] Unite(Components components)
    {
        var states = new RowState[components.Count];
        for (int row = 0; row < _states.Length; row++)
        {
            states[components.Of[row]] |= _states[row];
        }

        _share.Unite<RowState>(states, (first, second) => first | second);
        return states;
    }

    /// <summary>Refuses deficits, and marks as grounded the surpluses, that printing cannot explain.</summary>
    private void JudgeByDigits(double[] errors, Components components, RowState[] states, PrintedPrecision rounding)
    {
        double[] severity = new double[errors.Length];
        (int refused, int forgiven) = (0, 0);
        for ((int row, int end) = _share.Owned(0, errors.Length); row < end; row++)
        {
            (double excess, double allowed) = (graph.Excess[row], errors[row] + Noise(row));
            if (!double.IsFinite(excess) || excess < -allowed || diagonal[row] < 0)
            {
                severity[row] = double.IsFinite(excess) ? -excess / Math.Max(diagonal[row] - excess, Math.Abs(diagonal[row])) : double.MaxValue;
                refused++;
            }

            forgiven += (_states[row] & RowState.Deficit) != 0 ? 1 : 0;
            states[components.Of[row]] |= excess > allowed ? RowState.Grounded : RowState.None;
        }

        if (_share.Peers.Any(refused > 0))
        {
            bool hasPositiveDiagonal = _share.Peers.Any(!Array.TrueForAll(diagonal, value => value <= 0));
            bool hasOnlyPositiveEntries = _share.EdgeCount(graph) > 0 && _share.Peers.Largest(graph.Heaviest) <= 0;
            throw OffendingRows.Error(SddmError.NotDiagonallyDominant, severity, names, (row, count) => Describe(row, count, hasPositiveDiagonal, hasOnlyPositiveEntries));
        }

        _share.Unite<RowState>(states, (first, second) => first | second);
        if (_share.Peers.Sum(forgiven) is > 0 and var all)
        {
            team.Verbose(Invariant($"{all:N0} rows miss dominance only by rounding to {rounding}."));
        }
    }

    /// <summary>Zeroes the excess of every component in which it is all rounding.</summary>
    /// <returns>Whether any was changed.</returns>
    private bool Balance(SddmMatrix matrix, RowState[] states, Lazy<PrintedPrecision> rounding)
    {
        const RowState Printed = RowState.Deficit | RowState.Surplus;
        bool[] balance = new bool[states.Length];
        bool hasSurplus = _share.Peers.Any(Array.Exists(states, state => (state & (Printed | RowState.Grounded)) == RowState.Surplus));
        bool surplusIsRounding = hasSurplus && rounding.Value.EdgesAreRounded && !IsShifted();
        for (int component = 0; component < states.Length; component++)
        {
            RowState state = states[component];
            balance[component] = (state & (RowState.NotZero | RowState.Grounded)) == RowState.NotZero && matrix.Signs?.IsFrustrated[component] != true && (state & Printed) switch
            {
                RowState.None => (state & RowState.Balanced) != 0,
                RowState.Surplus => surplusIsRounding,
                _ => true,
            };
        }

        long balanced = _share.CountComponents(states.Length, component => balance[component]), all = _share.CountComponents(states.Length, _ => true);
        long printed = _share.CountComponents(states.Length, component => balance[component] && (states[component] & Printed) != 0);
        for (int row = 0; balanced > 0 && row < diagonal.Length; row++)
        {
            int component = matrix.Components.Of[row];
            if (balance[component])
            {
                graph.Excess[row] = 0;
                diagonal[row] = (states[component] & Printed) != 0 ? graph.Diagonal(row) : diagonal[row];
            }
        }

        if (printed > 0 && rounding.Value.IsWorthAWarning)
        {
            string part = all == 1 ? "The matrix is" : Invariant($"{printed:N0} of the matrix's {all:N0} components {(printed == 1 ? "is" : "are")}");
            team.Warning($"{part} a Laplacian up to rounding to {rounding.Value}. The diagonal was adjusted to make it exactly singular.");
        }

        return balanced > 0;
    }

    private bool IsShifted()
    {
        if (_share.Peers.Any(Array.Exists(_states, state => (state & RowState.Deficit) != 0)))
        {
            return false;
        }

        var weights = new HashSet<double>();
        int rows = 0;
        for (int row = 0; row < _states.Length; row++)
        {
            if ((_states[row] & RowState.Surplus) != 0)
            {
                rows++;
                weights.UnionWith(weights.Count < ShiftEvidence ? graph.WeightsOf(row).ToArray() : []);
            }
        }

        double[] own = [.. weights];
        for (int k = 0; k < ShiftEvidence; k++)
        {
            weights.UnionWith(_share.Peers.Gather(own.ElementAtOrDefault(k)).Where(weight => weight != 0));
        }

        return _share.Peers.Sum(rows) >= ShiftEvidence && weights.Count >= ShiftEvidence;
    }

    private double OffDiagonalSum(int row) => graph.WeightsOf(row).ToArray().Sum(Math.Abs);

    private string Describe(int row, long count, bool hasPositiveDiagonal, bool hasOnlyPositiveEntries)
    {
        string others = count == 1 ? "" : Invariant($" It is the worst of {count:N0} such rows.");
        string hint = !hasPositiveDiagonal && diagonal[row] < 0 ? " No diagonal entry is positive: try the negated matrix."
            : hasOnlyPositiveEntries ? " No entry is negative: if these are the weights of a graph, give -As Graph." : "";
        string sum = double.IsFinite(diagonal[row]) && double.IsFinite(OffDiagonalSum(row))
            ? Invariant($"its diagonal is {diagonal[row]}, but its other entries add up to {OffDiagonalSum(row)} in absolute value")
            : "its entries add up to more than a double can hold";
        return $"Row {OffendingRows.Label(names, row)} is not diagonally dominant: {sum}.{others}{hint}";
    }
}
