using System.Text;
using PsSddm.Formats.Text;
using PsSddm.Matrices;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Formats.MatrixMarket;

/// <summary>The banner, comments and size line of a Matrix Market file.</summary>
internal sealed class MatrixMarketHeader
{
    /// <summary>Our own comments, one for each row or column in order, which other programs skip.</summary>
    public const string RowComment = "%PsSddm row ", ColumnComment = "%PsSddm column ";

    /// <summary>Bytes of a line with one number of full precision.</summary>
    private const int LongestValue = 26;

    private readonly List<string> _rowNames = [];
    private readonly Action<string> _takeRowName;
    private readonly string _field;
    private readonly string _symmetry;

    /// <param name="isSquare">Whether a matrix is wanted, not vectors.</param>
    /// <param name="processes">The limits on size hold for each.</param>
    /// <param name="takeRowName">If given, it gets the rows' names, which are then not kept.</param>
    public MatrixMarketHeader(TextSource source, bool isSquare, int processes = 1, Action<string>? takeRowName = null)
    {
        _takeRowName = takeRowName ?? _rowNames.Add;
        ReadOnlySpan<byte> line;
        while (source.TryReadLine(out line) && Lines.SkipBlanks(line, 0) == line.Length)
        {
        }

        string[] banner = Lines.Words(line);
        if (!IsBanner(line) || !banner[0].EndsWith("Market", StringComparison.OrdinalIgnoreCase))
        {
            throw FileFault.Expected("a banner that starts with %%MatrixMarket", line, Math.Max(1, source.Line));
        }

        IsVector = Choose(banner, 1, "object", ["matrix", "vector"], source) == "vector";
        IsArray = Choose(banner, 2, "format", ["coordinate", "array"], source) == "array";
        _field = Choose(banner, 3, "field", IsArray ? ["real", "double", "integer", "unsigned-integer", "complex"] : ["real", "double", "integer", "unsigned-integer", "complex", "pattern"], source);
        _symmetry = IsVector && banner.Length == 4 ? "general" : Choose(banner, 4, "symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"], source);
        (string[] sizes, string[] comment) = SkipComments(source);

        // Some collections put the sizes in the last comment, so that what stands in their place is the first entry.
        bool areSizes = sizes is [var rows, var columns, _] && (rows == columns || !isSquare) && sizes.All(IsWhole);
        if (!IsArray && !IsVector && !areSizes && comment is [var height, var width, _] && height == width && comment.All(IsWhole))
        {
            source.PutBack();
            sizes = comment;
        }

        ReadSizes(sizes, source.Line, processes);

        // An array lists its zeros, and so packs very tightly.
        source.Guard?.Allow(IsArray && MemoryBudget.Fits(24.0 * Count) ? LongestValue * Count : 0);
    }

    /// <summary>The rarely used object whose entries have one index.</summary>
    public bool IsVector { get; }

    public bool IsArray { get; }

    public bool IsPattern => _field == "pattern";

    public bool IsComplex => _field == "complex";

    public bool IsInteger => _field is "integer" or "unsigned-integer";

    public bool IsTriangle => _symmetry != "general";

    public bool IsSkew => _symmetry == "skew-symmetric";

    public long Rows { get; private set; }

    public long Columns { get; private set; }

    /// <summary>How many entries follow.</summary>
    public long Count { get; private set; }

    public List<string> ColumnNames { get; } = [];

    public static bool IsBanner(ReadOnlySpan<byte> text)
    {
        text = text.TrimStart(" \t\r\n"u8);
        ReadOnlySpan<byte> word = text.TrimStart((byte)'%');
        return word.Length < text.Length && word.Length >= 12 && Ascii.EqualsIgnoreCase(word[..12], "MatrixMarket"u8);
    }

    /// <summary>Keeps a name on one line, and readable.</summary>
    public static string Escape(string name) => name.Replace("%", "%25", StringComparison.Ordinal).Replace("\n", "%0A", StringComparison.Ordinal).Replace("\r", "%0D", StringComparison.Ordinal);

    public RowNames Names(bool caseSensitive) =>
        _rowNames.Count == 0 ? RowNames.Numbered((int)Rows)
        : _rowNames.Count != Rows || _rowNames.Contains("") ? throw TooFewNames(_rowNames.Count(name => name.Length > 0))
        : NameTable.Distinct([.. _rowNames], caseSensitive, row => new FileFault($"the comments name two rows {FileFault.Quote(_rowNames[row])}."));

    public FileFault TooFewNames(long found) => new(Invariant($"expected a '{RowComment}' comment with a name for each of the {Rows} rows, but found {found}."));

    private static string Choose(string[] banner, int index, string what, string[] choices, TextSource source)
    {
        string word = index < banner.Length ? banner[index] : "";
        return Array.Find(choices, choice => choice.Equals(word, StringComparison.OrdinalIgnoreCase))
            ?? throw FileFault.Expected($"the banner's {what} ({string.Join(", ", choices)})", word, source.Line);
    }

    private static bool IsWhole(string word) => word.All(char.IsAsciiDigit);

    /// <returns>The words of the first line that is no comment, and of the last short one that is.</returns>
    private (string[] Sizes, string[] Comment) SkipComments(TextSource source)
    {
        Span<byte> last = stackalloc byte[64];
        int length = 0;
        while (source.TryReadLine(out ReadOnlySpan<byte> line))
        {
            line = line[Lines.SkipBlanks(line, 0)..];
            if (line.StartsWith("%PsSddm "u8))
            {
                KeepName(TextEncodings.Decode(line));
            }
            else if (line is not ([] or [(byte)'%' or (byte)'#', ..]))
            {
                return (Lines.Words(line.IndexOf((byte)'%') is > 0 and var comment ? line[..comment] : line), Lines.Words(last[..length].TrimStart("%#"u8)));
            }
            else if (!line.IsEmpty)
            {
                length = line.TryCopyTo(last) ? line.Length : 0;
            }
        }

        throw new FileFault("expected the line of sizes, but the file ends.", source.Line + 1);
    }

    private void KeepName(string comment)
    {
        foreach ((string start, Action<string> take) in new[] { (RowComment, _takeRowName), (ColumnComment, ColumnNames.Add) })
        {
            if (comment.StartsWith(start, StringComparison.Ordinal))
            {
                take(Uri.UnescapeDataString(comment[start.Length..]).Trim());
            }
        }
    }

    private void ReadSizes(string[] words, long line, int processes)
    {
        string expected = (IsVector ? "the number of rows" : "the numbers of rows and columns") + (IsArray ? "" : " and of entries");
        long[] sizes = HeaderNumbers.Parse(words, (IsVector ? 1 : 2) + (IsArray ? 0 : 1), expected, line);
        (long rows, long columns) = (sizes[0], IsVector ? 1 : sizes[1]);
        InputLimits.Require(rows, (long)InputLimits.Rows * processes, "rows");
        InputLimits.Require(columns, (long)InputLimits.Rows * processes, "columns");
        if (IsTriangle)
        {
            MatrixEntries.RequireSquare(rows, columns);
        }

        (Rows, Columns) = (rows, columns);
        Count = !IsArray ? sizes[^1] : long.CreateSaturating(!IsTriangle ? (Int128)rows * columns : (Int128)rows * (rows + (IsSkew ? -1 : 1)) / 2);
        InputLimits.RequireSize(rows, Count, processes);
    }
}
