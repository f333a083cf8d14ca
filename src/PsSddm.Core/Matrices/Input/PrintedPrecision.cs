using System.Globalization;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>
/// How coarsely a matrix's values were rounded, judged by the longest of them. Printing keeps either so many digits or
/// so many decimals; the wrong guess of the two always gives the smaller error, so the larger is taken.
/// </summary>
internal sealed class PrintedPrecision
{
    /// <summary>Values with fewer digits than this were typed, not rounded: a lower bar would let wrong matrices in.</summary>
    private const int FewestDigits = 5;

    /// <summary>C's %f keeps this many decimals, which leaves small values few digits.</summary>
    private const int DefaultDecimals = 6;
    private const int FewestDigitsAtDefaultDecimals = 3;

    /// <summary>Shorter values fit single precision whether or not they came from it.</summary>
    private const int SingleDigits = 7;
    private const double SingleRounding = 1.0 / (1 << 24);

    /// <summary>Roundings that a sum in single precision is taken to have gathered, however long it is.</summary>
    private const int MostSingleRoundings = 64;

    /// <summary>From here on, printing loses about as much as arithmetic in double precision does.</summary>
    private const int FullDigits = 15;

    private readonly Lengths _all;
    private readonly bool _isRounded;
    private readonly bool _isSingle;

    private PrintedPrecision(Lengths all, Lengths edges)
    {
        _all = all;
        _isRounded = all.LookRounded;
        _isSingle = _isRounded && !all.ExceedSingle && all.Digits >= SingleDigits;
        EdgesAreRounded = _isRounded && edges.LookRounded
            && (edges.Digits == all.Digits || edges.Decimals == all.Decimals || (_isSingle && edges.Digits >= SingleDigits));
    }

    public static PrintedPrecision Exact { get; } = new(Lengths.None, Lengths.None);

    /// <summary>Whether entries off the diagonal are as long as any. If not, long diagonals were meant: a small shift, say.</summary>
    public bool EdgesAreRounded { get; }

    public bool IsWorthAWarning => _isSingle || _all.Digits < FullDigits;

    public static PrintedPrecision Infer(List<EdgeList> lists, Peers peers, Team team)
    {
        var parts = new (Lengths Diagonal, Lengths Edges)[lists.Count];
        bool full = false;
        team.For(parts.Length, (list, _) =>
        {
            (Lengths diagonal, Lengths edges, double last) = (Lengths.None, Lengths.None, 0);
            foreach (Edge entry in Volatile.Read(ref full) ? [] : lists[list].Edges)
            {
                if (entry.From == entry.To)
                {
                    diagonal = diagonal.With(Lengths.Of(entry.Weight));
                }
                else if (entry.Weight != last)
                {
                    edges = edges.With(Lengths.Of(last = entry.Weight));
                    if (edges is { Digits: 17, ExceedSingle: true })
                    {
                        // Nothing was rounded, whatever the other values are.
                        Volatile.Write(ref full, true);
                        break;
                    }
                }
            }

            parts[list] = (diagonal, edges);
        });

        (Lengths all, Lengths allEdges) = (Lengths.None, Lengths.None);
        foreach ((Lengths diagonal, Lengths edges) in parts)
        {
            (all, allEdges) = (all.With(diagonal).With(edges), allEdges.With(edges));
        }

        (all, allEdges) = (peers.Combine(all, (first, second) => first.With(second)), peers.Combine(allEdges, (first, second) => first.With(second)));
        return all is { Digits: 17, ExceedSingle: true } ? Exact : new PrintedPrecision(all, allEdges);
    }

    /// <summary>How far the value may be from the one that was printed.</summary>
    public double Error(double value)
    {
        if (!_isRounded)
        {
            return 0;
        }

        double lastDigit = value == 0 ? double.NegativeInfinity : Math.Floor(Math.Log10(Math.Abs(value)) + 1e-15) + 1 - _all.Digits;
        return (0.5 * Math.Pow(10, Math.Max(lastDigit, -_all.Decimals))) + (_isSingle ? SingleRounding * Math.Abs(value) : 0);
    }

    /// <summary>How far each row's excess may be from the one before printing.</summary>
    /// <param name="share">The part of an edge that one entry gives: half, where two triangles were averaged.</param>
    public double[] RowErrors(List<EdgeList> lists, WeightedGraph graph, double[] diagonal, double share, Team team)
    {
        double[] errors = new double[diagonal.Length];
        foreach (EdgeList list in _isRounded ? lists : [])
        {
            team.ThrowIfCancelled();
            foreach (Edge entry in list.Edges)
            {
                double error = entry.Weight == 0 ? 0 : Error(entry.Weight) * (entry.From == entry.To ? 0.5 : share);
                errors[entry.From] += error;
                errors[entry.To] += error;
            }
        }

        for (int row = 0; _isSingle && row < errors.Length; row++)
        {
            errors[row] += SingleRounding * Math.Abs(diagonal[row]) * Math.Min(graph.Degree(row), MostSingleRoundings);
        }

        return errors;
    }

    public override string ToString() => _isSingle && _all.Digits > SingleDigits ? "single precision" : Invariant($"{_all.Digits} digits");

    /// <summary>The most significant digits and decimals, and the highest power of ten, among some values.</summary>
    private readonly record struct Lengths(int Digits, int Decimals, int Exponent, bool ExceedSingle)
    {
        public static Lengths None => new(0, -1000, -1000, false);

        /// <summary>Whole numbers count only if the largest ran out of digits before its units.</summary>
        public bool LookRounded => Digits >= (Decimals == DefaultDecimals ? FewestDigitsAtDefaultDecimals : FewestDigits) && (Decimals > 0 || Exponent >= Digits);

        public static Lengths Of(double value)
        {
            Span<char> text = stackalloc char[32];
            if (value == 0 || !Math.Abs(value).TryFormat(text, out int length, "R", CultureInfo.InvariantCulture))
            {
                return None;
            }

            text = text[..length];
            int power = text.IndexOf('E') is >= 0 and var mark ? int.Parse(text[(mark + 1)..], CultureInfo.InvariantCulture) : 0;
            text = text.Contains('E') ? text[..text.IndexOf('E')] : text;
            int point = text.Contains('.') ? text.IndexOf('.') : text.Length;
            int PowerAt(int index) => power + point - index - (index < point ? 1 : 0);
            (int first, int last) = (PowerAt(text.IndexOfAnyInRange('1', '9')), PowerAt(text.LastIndexOfAnyInRange('1', '9')));
            return new Lengths(first - last + 1, -last, first, !(Math.Abs((float)value - value) <= 0.5001 * Math.Pow(10, last)));
        }

        public Lengths With(Lengths other) =>
            new(Math.Max(Digits, other.Digits), Math.Max(Decimals, other.Decimals), Math.Max(Exponent, other.Exponent), ExceedSingle | other.ExceedSingle);
    }
}
