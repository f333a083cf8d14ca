using System.Collections;
using System.Collections.ObjectModel;
using System.Globalization;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>The names of a matrix's or vector's rows. Numbered rows store no strings.</summary>
internal sealed class RowNames
{
    private readonly string[]? _names;
    private readonly Func<int, string>? _spell;
    private Dictionary<string, int>? _index;
    private bool? _areNumbersOutOfOrder;

    private RowNames(int count, string[]? names, bool caseSensitive, Func<int, string>? spell = null)
    {
        (Count, _names, IsCaseSensitive, _spell) = (count, names, caseSensitive, spell);
        List = new BriefList<string>(names ?? (IList<string>)new OnDemand(this));
    }

    public int Count { get; }

    /// <summary>Whether the rows are simply 1 to n.</summary>
    public bool IsNumbered => _names is null && _spell is null;

    public bool IsCaseSensitive { get; }

    public RowShare Share { get; private init; } = RowShare.Whole;

    /// <summary>Whether the names are whole numbers that do not ascend, as when an edge list mentions bus 4 before bus 3.</summary>
    public bool AreNumbersOutOfOrder => _areNumbersOutOfOrder ??= !IsNumbered && FindNumbersOutOfOrder();

    public ReadOnlyCollection<string> List { get; }

    public string this[int row] => _names?[row] ?? _spell?.Invoke(row) ?? (row + 1).ToString(CultureInfo.InvariantCulture);

    public static RowNames Numbered(int count) => new(count, null, false);

    /// <summary>The rows of one process, which go by their numbers in the whole matrix.</summary>
    public static RowNames Of(RowShare share, int count) => new(count, null, false, row => (share.Place(row) + 1).ToString(CultureInfo.InvariantCulture)) { Share = share };

    /// <param name="names">Trimmed, and distinct under the comparison. The array is kept.</param>
    public static RowNames From(string[] names, bool caseSensitive = false) => new(names.Length, names, caseSensitive);

    /// <summary>Names that are made when asked for, which spares a large import a string for every row.</summary>
    public static RowNames Deferred(int count, Func<int, string> spell, bool caseSensitive) => new(count, null, caseSensitive, spell);

    public static StringComparer Comparer(bool caseSensitive) => caseSensitive ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The row of that name, or of another form of it, or −1.</summary>
    public int IndexOf(string name) => Find(name = name.Trim()) is >= 0 and var row ? row : Find(NameForms.Plain(name));

    private int Find(string name)
    {
        if (IsNumbered)
        {
            bool isNumber = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && name[0] != '0';
            return isNumber && number <= Count ? number - 1 : -1;
        }

        return (_index ??= BuildIndex()).GetValueOrDefault(name, -1);
    }

    private bool FindNumbersOutOfOrder()
    {
        (long last, bool descends) = (long.MinValue, false);
        for (int row = 0; row < Count; row++)
        {
            if (!long.TryParse(this[row], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number))
            {
                return false;
            }

            (last, descends) = (number, descends || number < last);
        }

        return descends;
    }

    private Dictionary<string, int> BuildIndex()
    {
        var index = new Dictionary<string, int>(Count, Comparer(IsCaseSensitive));
        List<(string Name, int Row)> otherForms = [];
        for (int row = 0; row < Count; row++)
        {
            string name = this[row];
            index.TryAdd(name, row);
            if (NameForms.Composed(name) is var composed && composed != name)
            {
                otherForms.Add((composed, row));
            }
        }

        otherForms.ForEach(form => index.TryAdd(form.Name, form.Row));
        return index;
    }

    private sealed class OnDemand(RowNames names) : IList<string>
    {
        public int Count => names.Count;

        public bool IsReadOnly => true;

        public string this[int index]
        {
            get => (uint)index < (uint)Count ? names[index] : throw new ArgumentOutOfRangeException(nameof(index));
            set => throw new NotSupportedException();
        }

        public int IndexOf(string item) => item is null ? -1 : names.IndexOf(item);

        public bool Contains(string item) => IndexOf(item) >= 0;

        public void CopyTo(string[] array, int arrayIndex)
        {
            for (int row = 0; row < Count; row++)
            {
                array[arrayIndex + row] = names[row];
            }
        }

        public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(row => names[row]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        public void Add(string item) => throw new NotSupportedException();

        public void Insert(int index, string item) => throw new NotSupportedException();

        public bool Remove(string item) => throw new NotSupportedException();

        public void RemoveAt(int index) => throw new NotSupportedException();

        public void Clear() => throw new NotSupportedException();
    }
}
