using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Formats;

/// <summary>Reads a table that is the matrix itself, with or without row and column names.</summary>
internal sealed class DenseTableReader
{
    /// <summary>A table of numbers alone that is wider than this is not an edge list.</summary>
    private const int WidestEdgeList = 8;

    private readonly Table _table;
    private readonly bool _hasRowNames;
    private readonly int[] _columns;

    public DenseTableReader(Table table)
    {
        _table = table;
        int width = table.Header is null ? table.Width : Array.FindLastIndex(table.Header, name => name.Length > 0) + 1;
        _hasRowNames = width > 1 && (!EdgeColumns.IsNumeric(table.Rows, 0) || (table.Header is [var corner, ..] && (corner.Length == 0 || ColumnWords.IsNameHeader(corner) || RowsMatchHeader(width))));
        _columns = [.. Enumerable.Range(0, width).Skip(_hasRowNames ? 1 : 0)];
    }

    /// <summary>Whether the table is more likely a matrix than an edge list.</summary>
    public bool IsLikely(MatrixOptions options, Team team)
    {
        (string[][] rows, int size) = (_table.Rows, _columns.Length);
        if ((options.From ?? options.To ?? options.Weight ?? EdgeListReader.KonectKind(_table)) is not null || rows.Length == 0 || !_columns.All(column => EdgeColumns.IsNumeric(rows, column)))
        {
            return false;
        }

        bool hasEdgeHeader = _table.Header is { } header && (ColumnWords.FindEnds(header) is not null || ColumnWords.IsEdgeHeader(header));
        bool isNamedBothWays = _table.Header is not null && _hasRowNames && RowsMatchHeader(size + 1);
        if (hasEdgeHeader || isNamedBothWays)
        {
            return isNamedBothWays && (!hasEdgeHeader || _table.Header![0].Length == 0);
        }

        bool isSquare = _table.SampledAll ? rows.Length == size : rows.Length <= size;
        bool couldBeEnds = _table.Width > 1 && rows.All(row => row.Length > 1 && row[_hasRowNames ? 1..2 : 0..2].All(cell => cell.All(char.IsAsciiDigit)));
        if (!isSquare || size > 3)
        {
            bool hasNoEnds = _table.Width > 1 && !_hasRowNames && rows.Any(row => row.Take(2).Any(cell => cell is ['-', ..] && NumberStyle.LooksNumeric(cell)));
            return isSquare || (_table.Header is null && (size > WidestEdgeList || hasNoEnds));
        }

        // Two or three rows of small whole numbers read both ways. A matrix wins if it is one that can be solved.
        if (!couldBeEnds || (size == 1 && _hasRowNames))
        {
            return !couldBeEnds;
        }

        double[][] values = [.. rows.Select(row => Array.ConvertAll(_columns, column => column < row.Length && double.TryParse(row[column].Replace(',', '.'), System.Globalization.CultureInfo.InvariantCulture, out double value) ? value : double.NaN))];
        int[] indices = [.. Enumerable.Range(0, values.Length)];
        bool isMatrix = indices.All(i => indices.All(j => values[i][j] == values[j][i]))
            && (indices.All(i => values[i][i] == 0) || indices.All(i => 2 * values[i][i] >= values[i].Sum(Math.Abs)));
        if (isMatrix && _table.Header is null && !_hasRowNames)
        {
            team.Warning($"The table was read as a {size} by {size} matrix, though it could also be {size} edges. -Format Dense or -Format EdgeList settles it.");
        }

        return isMatrix || options.As == ReadAs.Matrix;
    }

    public SddmMatrix Read(MatrixOptions options, Team team)
    {
        team.Verbose("The table is a dense matrix.");
        long headerLine = Math.Max(1, _table.Source.Line);
        RowNames? columnNames = _table.Header is not { } header ? null
            : _columns.Any(column => header[column].Length == 0) ? throw FileFault.Expected("a name for every column", "", headerLine)
            : NameTable.Distinct(Array.ConvertAll(_columns, column => header[column]), options.CaseSensitive, at => new FileFault($"two columns are called {FileFault.Quote(header[_columns[at]])}.", headerLine));
        var entries = new MatrixEntries(options);
        List<(string? Name, long Line)> rows = [];
        NumberRows.Read(_table, _hasRowNames ? 0 : -1, _columns, entries.HoldsWeights, (values, name, line) =>
        {
            for (int column = 0; column < values.Length; column++)
            {
                if (values[column] != 0)
                {
                    entries.Add(rows.Count, column, values[column], line);
                }
            }

            rows.Add((name, line));
        }, team);

        MatrixEntries.RequireSquare(rows.Count, _columns.Length);
        RowNames? rowNames = !_hasRowNames ? null
            : NameTable.Distinct([.. rows.Select(row => row.Name!)], options.CaseSensitive, at => new FileFault($"an earlier row is also called {FileFault.Quote(rows[at].Name!)}.", rows[at].Line));
        if (rowNames is not null && columnNames is not null)
        {
            MatchColumns(entries, rowNames, columnNames, rows);
        }

        return entries.Build(rowNames ?? columnNames ?? RowNames.Numbered(rows.Count), team);
    }

    /// <summary>Puts the columns in the rows' order. Columns named quite otherwise, such as R's V1, V2, go by position.</summary>
    private static void MatchColumns(MatrixEntries entries, RowNames rowNames, RowNames columnNames, List<(string? Name, long Line)> rows)
    {
        int[] places = [.. columnNames.List.Select(rowNames.IndexOf)];
        if (places.All(place => place < 0))
        {
            return;
        }

        if (Enumerable.Range(0, places.Length).Except(places).FirstOrDefault(-1) is >= 0 and var stray)
        {
            throw FileFault.Expected("a row name that is also a column's", rowNames[stray], rows[stray].Line);
        }

        foreach (EdgeList list in entries.Lists)
        {
            foreach (ref Edge entry in list.Edges)
            {
                entry = entry with { To = places[entry.To] };
            }
        }
    }

    private bool RowsMatchHeader(int width)
    {
        var names = new HashSet<string>(_table.Header![1..width], StringComparer.OrdinalIgnoreCase);
        return _table.Rows.Length < width && _table.Rows.All(row => names.Contains(FormulaGuard.Remove(row[0])));
    }
}
