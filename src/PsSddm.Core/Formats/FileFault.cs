using System.Text;
using PsSddm.Formats.Packed;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Formats;

/// <summary>What is wrong with a file, on its way up to the code that knows the line and the file's name.</summary>
internal sealed class FileFault(string problem, long line = 0, SddmError error = SddmError.MalformedFile) : Exception(problem)
{
    private const int LongestQuote = 60;

    /// <summary>From 1, or 0 where there is none or it is not known yet.</summary>
    public long Line { get; } = line;

    public SddmError Error { get; } = error;

    public static FileFault Expected(string what, string found, long line = 0) =>
        new($"expected {what}, but found {Quote(found)}{(found == CellText.Uncomputed ? ", a formula that was saved without its value (a spreadsheet program computes it on saving)" : "")}.", line);

    public static FileFault Expected(string what, ReadOnlySpan<byte> found, long line = 0) =>
        Expected(what, Encoding.UTF8.GetString(found[..Math.Min(found.Length, 4 * LongestQuote)]), line);

    /// <summary>Text from a file, cut short and without control characters, which a terminal might obey.</summary>
    public static string Quote(string text) => text.Length == 0
        ? "nothing"
        : $"'{string.Concat(text.Take(LongestQuote).Select(c => c == '\t' ? ' ' : char.IsControl(c) ? '?' : c))}{(text.Length > LongestQuote ? "..." : "")}'";

    public FileFault At(long knownLine) => Line > 0 ? this : new FileFault(Message, knownLine, Error);

    public SddmException In(string file, string unit = "line") => new(Error, Line > 0 ? Invariant($"{file}, {unit} {Line}: {Message}") : $"{file}: {Message}");
}
