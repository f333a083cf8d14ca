using System.Runtime.CompilerServices;
using PsSddm.Formats.Text;
using PsSddm.Graphs;
using PsSddm.Matrices;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Formats.MatrixMarket;

/// <summary>An entry of a file that may have more rows than one process can number.</summary>
internal readonly record struct FarEntry(long Row, long Column, double Value);

/// <summary>Reads Matrix Market: coordinate and array, every field and every symmetry.</summary>
internal sealed class MatrixMarketReader
{
    private readonly MatrixMarketHeader _header;
    private readonly MatrixEntries _entries;
    private readonly List<FarEntry>? _far;
    private long _count;

    // Where an array's next value belongs.
    private long _row;
    private long _column;

    /// <param name="before">The entries that come before the text to be read.</param>
    /// <param name="far">If given, the entries go here.</param>
    private MatrixMarketReader(MatrixMarketHeader header, MatrixOptions options, long before = 0, List<FarEntry>? far = null)
    {
        (_header, _entries, _far, _count) = (header, EntriesFor(header, options), far, before);
        for (; header.IsArray && before > 0 && before >= header.Rows - FirstRow; _column++)
        {
            before -= header.Rows - FirstRow;
        }

        _row = FirstRow + before;
    }

    public static MatrixOptions ForVectors { get; } = new() { As = ReadAs.Matrix };

    /// <summary>Arrays run down each column, from the diagonal if only a triangle is stored.</summary>
    private long FirstRow => !_header.IsTriangle ? 0 : _header.IsSkew ? _column + 1 : _column;

    public static MatrixEntries EntriesFor(MatrixMarketHeader header, MatrixOptions options) =>
        new(options) { IsGraph = header.IsPattern, IsTriangle = header.IsTriangle, IsExact = header.IsInteger, WholeCount = header.Count };

    public static SddmMatrix ReadMatrix(TextSource source, ReadOptions options, Team team)
    {
        MatrixMarketReader reader = ReadAll(source, options, isSquare: true, team);
        MatrixEntries.RequireSquare(reader._header.Rows, reader._header.Columns);
        return Build(reader._header, reader._entries, reader._header.Names(options.Matrix.CaseSensitive), team);
    }

    public static SddmMatrix Build(MatrixMarketHeader header, MatrixEntries entries, RowNames names, Team team)
    {
        if (header.IsSkew)
        {
            RequireZero(entries, names);
        }

        return entries.Build(names, team);
    }

    /// <summary>Reads some of a file's lines, and hands their entries on, a batch at a time.</summary>
    /// <returns>The entries up to the end of these lines.</returns>
    public static long ReadPart(MatrixMarketHeader header, TextSource source, MatrixOptions options, long entriesBefore, Action<List<FarEntry>> handOn, Team team)
    {
        List<FarEntry> batch = [];
        var reader = new MatrixMarketReader(header, options, Math.Min(entriesBefore, header.Count), batch);
        BlockParser.Run(source, () => new Parser(reader, NumberStyle.Ungrouped(null)), team, handOn: () =>
        {
            handOn(batch);
            batch.Clear();
        });
        return reader._count;
    }

    /// <summary>Counts the entries, and in the source its lines, without reading a number.</summary>
    public static long CountEntries(TextSource source, Team team)
    {
        StrongBox<long> total = new();
        BlockParser.Run(source, () => new Counter(total), team);
        return total.Value;
    }

    public static void RequireAll(MatrixMarketHeader header, long entries, long lines)
    {
        if (entries < header.Count)
        {
            throw new FileFault(Invariant($"expected {header.Count:N0} entries, but the file ends after {entries:N0}."), lines + 1);
        }
    }

    /// <summary>The names of the vectors in a file, one a column.</summary>
    public static string?[] VectorNames(MatrixMarketHeader header, long lines, long processes = 1)
    {
        InputLimits.Require(header.Columns, InputLimits.Columns, "columns");
        InputLimits.Require((header.Rows * header.Columns) - (2 * header.Count), InputLimits.EmptyRows * processes, "values without an entry");
        return header.Rows > 0 && header.Columns > 0
            ? [.. Enumerable.Range(0, (int)header.Columns).Select(column => header.ColumnNames.ElementAtOrDefault(column) is { Length: > 0 } name ? name : null)]
            : throw new FileFault("expected at least one row and one column.", lines);
    }

    /// <summary>One vector a column.</summary>
    public static SddmVector[] ReadVectors(TextSource source, ReadOptions options, Team team)
    {
        MatrixMarketReader reader = ReadAll(source, options with { Matrix = ForVectors }, isSquare: false, team);
        MatrixMarketHeader header = reader._header;
        string?[] headings = VectorNames(header, source.Line);
        RowNames names = header.Names(options.Matrix.CaseSensitive);
        SddmVector[] vectors = Array.ConvertAll(headings, heading => new SddmVector(heading, new double[header.Rows], names));
        foreach (EdgeList list in reader._entries.Lists)
        {
            team.ThrowIfCancelled();
            foreach ((int row, int column, double value) in list.Edges)
            {
                AddTo(ref vectors[column].Values[row], value);
                if (header.IsTriangle && row != column)
                {
                    AddTo(ref vectors[row].Values[column], header.IsSkew ? -value : value);
                }
            }
        }

        return vectors;
    }

    /// <summary>Adding to zero would lose the sign of −0.</summary>
    public static void AddTo(ref double sum, double value) =>
        sum = sum == 0 ? value : double.IsFinite(sum + value) ? sum + value : throw new FileFault("repeated entries add up to more than a double can hold.");

    private static MatrixMarketReader ReadAll(TextSource source, ReadOptions options, bool isSquare, Team team)
    {
        team.Verbose("The format is Matrix Market.");
        var reader = new MatrixMarketReader(new MatrixMarketHeader(source, isSquare), options.Matrix);
        var style = NumberStyle.Ungrouped(options.Culture);
        BlockParser.Run(source, () => new Parser(reader, style), team);
        RequireAll(reader._header, reader._count, source.Line);
        return reader;
    }

    [MethodImpl(Compile.Inline)]
    private static bool StartsEntry(byte first) => first > '%' || !(Lines.IsEnd(first) || first == '%' || first == '#');

    private static void RequireZero(MatrixEntries entries, RowNames names)
    {
        double[] severity = new double[names.Count];
        foreach (Edge entry in entries.Lists.SelectMany(list => list.Edges.ToArray()))
        {
            severity[entry.From] = Math.Max(severity[entry.From], Math.Abs(entry.Weight));
        }

        if (names.Share.Peers.Any(severity.Any(size => size > 0)))
        {
            throw OffendingRows.Error(SddmError.NotSymmetric, severity, names, (row, _) =>
                Invariant($"The matrix is not symmetric: it is marked skew-symmetric, and row {names.Share.Place(row) + 1} is not zero."));
        }
    }

    /// <summary>An array's zeros are dropped.</summary>
    [MethodImpl(Compile.Hot)]
    private void PlaceArray(ReadOnlySpan<Edge> values)
    {
        foreach (Edge value in values)
        {
            bool isZero = BitConverter.DoubleToInt64Bits(value.Weight) == 0;
            if (!isZero && _far is null)
            {
                _entries.Add((int)_row, (int)_column, value.Weight);
            }
            else if (!isZero)
            {
                _far!.Add(new(_row, _column, value.Weight));
            }

            if (++_row == _header.Rows)
            {
                _column++;
                _row = FirstRow;
            }
        }
    }

    private sealed class Counter(StrongBox<long> total) : BlockParser
    {
        private int _entries;

        [MethodImpl(Compile.Hot)]
        protected override void Parse(ReadOnlySpan<byte> text, int length)
        {
            for (int at = 0; at < length; at = Lines.AfterEnd(text, Lines.EndOf(text, at)), Line++)
            {
                _entries += StartsEntry(text[Lines.SkipBlanks(text, at)]) ? 1 : 0;
            }
        }

        protected override void Commit(ReadOnlySpan<byte> text, long firstLine) => (total.Value, _entries) = (total.Value + _entries, 0);
    }

    private sealed class Parser(MatrixMarketReader reader, NumberStyle style) : EntryParser(reader._entries, style)
    {
        private readonly MatrixMarketHeader _header = reader._header;
        private readonly List<FarEntry>? _far = reader._far is null || reader._header.IsArray ? null : [];

        [MethodImpl(Compile.Hot)]
        protected override void Parse(ReadOnlySpan<byte> text, int length)
        {
            (long rows, long columns) = (_header.Rows, _header.Columns);
            (bool hasRow, bool hasColumn, bool hasValue, bool isComplex) = (!_header.IsArray, !_header.IsArray && !_header.IsVector, !_header.IsPattern, _header.IsComplex);
            for (int at = 0; at < length; at = EndLine(text, at))
            {
                at = Lines.SkipBlanks(text, at);
                if (StartsEntry(text[at]))
                {
                    (long row, long column, double value) = (0, 0, 1);
                    at = hasRow ? Index(text, at, rows, "row", out row) : at;
                    at = hasColumn ? Index(text, at, columns, "column", out column) : at;
                    at = hasValue ? Value(text, at, out value) : at;
                    at = isComplex ? SkipImaginaryPart(text, at) : at;
                    if (_far is null)
                    {
                        Add((int)row, (int)column, value);
                    }
                    else
                    {
                        _far.Add(new(row, column, value));
                    }
                }
            }
        }

        protected override void Commit(ReadOnlySpan<byte> text, long firstLine)
        {
            long room = _header.Count - reader._count, count = _far?.Count ?? Parsed.Count;
            if (count > room)
            {
                throw new FileFault(Invariant($"expected the file to end after the {_header.Count:N0} entries that it declares, but found more."), firstLine + LineOfEntry(text, room));
            }

            reader._count += count;
            reader._far?.AddRange(_far ?? []);
            _far?.Clear();
            if (_header.IsArray)
            {
                reader.PlaceArray(Parsed.Edges);
                Parsed.Clear();
                return;
            }

            base.Commit(text, firstLine);
        }

        private static int LineOfEntry(ReadOnlySpan<byte> text, long entry)
        {
            int line = 0;
            for (int at = 0; !StartsEntry(text[Lines.SkipBlanks(text, at)]) || entry-- > 0; line++)
            {
                at = Lines.AfterEnd(text, Lines.EndOf(text, at));
            }

            return line;
        }

        private int SkipImaginaryPart(ReadOnlySpan<byte> text, int at)
        {
            at = Value(text, at, out double imaginary);
            return imaginary == 0 ? at : throw new FileFault("the entry has an imaginary part, but only real matrices can be solved.", error: SddmError.InvalidInput);
        }
    }
}
