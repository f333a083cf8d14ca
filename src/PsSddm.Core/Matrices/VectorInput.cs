using System.Collections;
using PsSddm.Kernels;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices;

/// <summary>A vector as a user gave it, before it is matched to a matrix's rows. Every entry is a finite number.</summary>
internal sealed class VectorInput
{
    private const string AnyVector = "the vector";

    private readonly object? _source;
    private readonly string _subject;
    private readonly double[] _values;

    // Null when the entries go by position.
    private readonly IList<string>? _names;

    private string? _warning;

    // A serialized vector with the rows 1 to n does not show whether those were names.
    private bool _mayBeNamed;

    private VectorInput(object? source, string subject, double[] values, IList<string>? names, string? name = null)
    {
        (_source, _values, _names, Name) = (source, values, names, name);
        _subject = Named(subject, Name);
        if (FirstNotFinite(values) is >= 0 and var entry)
        {
            throw NotANumber(entry, values[entry]);
        }
    }

    public static IHostVectors? Host { get; set; }

    public string? Name { get; }

    /// <summary>Reads an SddmVector, a dictionary of name = value, a list of numbers (a MathNet vector is one), or one number.</summary>
    /// <param name="subject">What errors call it.</param>
    public static VectorInput From(object? value, string subject = AnyVector) => (value = UserValue.Unwrap(value)) switch
    {
        SddmVector vector => new(vector, subject, vector.Values, vector.RowNames.IsNumbered ? null : vector.Names, vector.Name),
        double[] values => new(values, subject, values, null),
        IDictionary table => FromEntries(table, table.Values, table.Keys, subject),
        ICollection<double> values => new(values, subject, Copy(values), null),
        _ when Host?.Read(value, subject) is { } hosted => hosted,
        Array { Rank: > 1 } array when array.Length != array.GetLength(0) && array.Length != array.GetLength(1) =>
            throw new SddmException(SddmError.InvalidVector, $"The array for {subject} has several rows and several columns. Give one column at a time.", value),
        IEnumerable list and not string => FromEntries(list, list, null, subject),
        _ when UserValue.TryNumber(value, out double number) => new(value, subject, [number], null),
        _ => throw new SddmException(
            SddmError.InvalidVector,
            $"The value for {subject} is {UserValue.Describe(value)}. Give an SddmVector, an array of numbers, a MathNet vector, a hashtable of name = value, or rows with a name and a number.",
            value),
    };

    /// <summary>Reads entries that go by position or, with <paramref name="keys"/>, by name with the rest zero.</summary>
    public static VectorInput FromEntries(object source, IEnumerable entries, IEnumerable? keys, string subject = AnyVector)
    {
        List<string>? names = keys is null ? null : [.. keys.Cast<object?>().Select(UserValue.Name)];
        List<double> values = new(entries is ICollection collection ? collection.Count : 0);
        foreach (object? entry in entries)
        {
            values.Add(UserValue.TryNumber(entry, out double number) ? number : throw new VectorInput(source, subject, [], names).NotANumber(values.Count, entry));
        }

        return new(source, subject, [.. values], names);
    }

    /// <summary>Reads what serialization leaves of a vector.</summary>
    public static VectorInput FromCopy(string? name, IList values, IList names, string subject)
    {
        VectorInput copy = FromEntries(values, values, names, subject);
        bool isNumbered = copy._names!.SequenceEqual(RowNames.Numbered(values.Count).List);
        return new(values, subject, copy._values, isNumbered ? null : copy._names, name) { _mayBeNamed = isNumbered };
    }

    /// <summary>Whether a value is a whole vector rather than one entry of one.</summary>
    public static bool IsWhole(object? value) => UserValue.Unwrap(value) is SddmVector or (IEnumerable and not string) || Host?.IsWhole(value) == true;

    /// <summary>The vectors in an argument that is either one vector or a list of them.</summary>
    public static object?[] Split(object? value) =>
        UserValue.Unwrap(value) is IList { Count: > 0 } list and not Array { Rank: > 1 } && IsWhole(list[0]) ? [.. list] : [value];

    /// <summary>Adds something to say when the vector is bound.</summary>
    public VectorInput WithWarning(string warning)
    {
        _warning = warning;
        return this;
    }

    /// <summary>The values in the order of <paramref name="rows"/>, with zero where a named vector has none. The array may be the user's own: never write to it.</summary>
    /// <param name="warn">Hears of any guess that this took.</param>
    public double[] Bind(RowNames rows, Action<string>? warn = null)
    {
        if (ReferenceEquals(_names, rows.List))
        {
            return _values;
        }

        if (Places(rows, warn) is not { } places)
        {
            return _values;
        }

        double[] bound = new double[rows.Count];
        for (int entry = 0; entry < places.Length; entry++)
        {
            bound[places[entry]] = _values[entry];
        }

        return bound;
    }

    /// <summary>The same where a zero would be made up, as among potentials.</summary>
    public double[] BindWhole(RowNames rows) => _names is null || _values.Length >= rows.Count ? Bind(rows)
        : throw WrongLength(rows, $" It has no entry for '{rows[Enumerable.Range(0, rows.Count).Except(BindEntries(rows).Rows).First()]}'.");

    /// <summary>The vector under its own names, where there is no matrix to match it to.</summary>
    public SddmVector ToVector(Action<string>? warn = null)
    {
        Say(warn, _warning);
        string[]? names = _names?.Select(name => name.Trim()).ToArray();
        SddmException Fault(string problem) => new(SddmError.InvalidVector, $"There is {problem} in {_subject}.", _source);
        return _values.Length == 0 ? throw Fault("no entry")
            : names?.Contains("") == true ? throw Fault("an empty name")
            : new SddmVector(Name, _values, names is null ? RowNames.Numbered(_values.Length) : NameTable.Distinct(names, false, entry => Fault($"more than one '{names[entry]}'")));
    }

    /// <summary>The distinct rows that have an entry, and their values.</summary>
    public (int[] Rows, double[] Values) BindEntries(RowNames rows, Action<string>? warn = null) => (Places(rows, warn) ?? [.. Enumerable.Range(0, rows.Count)], _values);

    /// <summary>The row of each name, or an error for one that is unknown or repeated.</summary>
    /// <param name="subject">What holds the names: "the vector".</param>
    public static int[] Locate(IList<string> names, RowNames rows, string subject, SddmError error)
    {
        int[] places = new int[names.Count];
        bool[] taken = new bool[rows.Count];
        for (int entry = 0; entry < places.Length; entry++)
        {
            int row = places[entry] = rows.IndexOf(names[entry]);
            if (row < 0)
            {
                throw new SddmException(error, $"The name '{names[entry]}' in {subject} is not a row of the matrix. {Hint(rows)}{NearestName.Suggest(names[entry], rows)}", names[entry]);
            }

            if (taken[row])
            {
                throw new SddmException(error, $"The row '{rows[row]}' is named twice in {subject}.", names[entry]);
            }

            taken[row] = true;
        }

        return places;
    }

    /// <summary>A sentence on what the rows are called, to follow a complaint about a name.</summary>
    public static string Hint(RowNames rows) => rows.IsNumbered || rows.Count == 0
        ? Invariant($"Its rows are numbered 1 to {rows.Count}.")
        : $"Its rows have {(rows.IsCaseSensitive ? "case-sensitive " : "")}names such as '{rows[0]}'.";

    /// <summary>The error for a vector that is never held whole.</summary>
    public static SddmException WrongLength(string? name, long length, long rows) => new(SddmError.InvalidVector, LengthMismatch(Named(AnyVector, name), length, rows));

    private static string Named(string subject, string? name) => name is null ? subject : $"{subject} '{name}'";

    private static string LengthMismatch(string subject, long length, long rows) => Invariant($"The length of {subject} is {length}, but the matrix has {rows} {(rows == 1 ? "row" : "rows")}.");

    private static void Say(Action<string>? warn, string? warning)
    {
        if (warning is not null)
        {
            warn?.Invoke(warning);
        }
    }

    private static double[] Copy(ICollection<double> collection)
    {
        double[] values = new double[collection.Count];
        collection.CopyTo(values, 0);
        return values;
    }

    private static int FirstNotFinite(double[] values) => double.IsFinite(Extremes.LargestSize(values)) ? -1 : Array.FindIndex(values, value => !double.IsFinite(value));

    /// <returns>Each entry's row, or null if the entries go by position.</returns>
    private int[]? Places(RowNames rows, Action<string>? warn)
    {
        Say(warn, _warning);
        if (_names is not null)
        {
            return Locate(_names, rows, _subject, SddmError.InvalidVector);
        }

        if (_values.Length != rows.Count)
        {
            throw WrongLength(rows, "");
        }

        if ((warn is null && !_mayBeNamed) || !rows.AreNumbersOutOfOrder || _values.AsSpan().IndexOfAnyExcept(_values[0]) < 0)
        {
            return null;
        }

        string order = $"the matrix's rows are numbers out of order ({string.Join(", ", rows.List.Take(6))}{(rows.Count > 6 ? ", ..." : "")})";
        if (_mayBeNamed && RowNames.Numbered(rows.Count).List.Select(rows.IndexOf).ToArray() is var places && !places.Contains(-1))
        {
            Say(warn, Invariant($"The rows 1 to {rows.Count} of {_subject} were matched by name, since {order}. To match by position, give its Values."));
            return places;
        }

        int moved = Enumerable.Range(0, rows.Count).FirstOrDefault(row => rows[row] != Invariant($"{row + 1}"));
        Say(warn, Invariant($"There are no names in {_subject}, and {order}, so entry {moved + 1} goes to row '{rows[moved]}'. To match by name, give a hashtable, or a column of names (Import-SddmVector -NameColumn)."));
        return null;
    }

    private SddmException NotANumber(int entry, object? value)
    {
        string place = _names is null ? Invariant($"{entry + 1}") : $"'{_names[entry]}'";
        string advice = UserValue.Unwrap(value) is string text && text.Contains(',', StringComparison.Ordinal) ? " Write numbers with a decimal point and no thousands separator." : "";
        return new(SddmError.InvalidVector, $"Entry {place} of {_subject} is {UserValue.Describe(value)}, not a finite number.{advice}", _source);
    }

    private SddmException WrongLength(RowNames rows, string detail) => new(SddmError.InvalidVector, LengthMismatch(_subject, _values.Length, rows.Count) + detail, _source);
}
