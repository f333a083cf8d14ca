using System.Text;
using PsSddm.Formats.Text;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Formats.MatrixMarket;

/// <summary>Writes Matrix Market, with any names in comments.</summary>
internal static class MatrixMarketWriter
{
    /// <summary>The lower triangle, row by row.</summary>
    public static void Write(Stream stream, SddmMatrix matrix, Team team)
    {
        WeightedGraph graph = matrix.Graph;
        WriteHeader(stream, "coordinate real symmetric", () => WriteNames(stream, matrix.RowNames, team), [], Invariant($"{graph.RowCount} {graph.RowCount} {matrix.NonZeroCount - matrix.EdgeCount}"));
        TextBuffer.WriteRows(stream, graph.Chunks, team, (text, row) =>
        {
            for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1] && graph.Columns[entry] < row; entry++)
            {
                text.Add(row + 1).Add(' ').Add(graph.Columns[entry] + 1).Add(' ').Add(-graph.Weights[entry]).Add('\n');
            }

            if (matrix.Diagonal(row) is not 0 and var diagonal)
            {
                text.Add(row + 1).Add(' ').Add(row + 1).Add(' ').Add(diagonal).Add('\n');
            }
        });
    }

    /// <param name="columns">Each in the order of <paramref name="names"/>.</param>
    public static void Write(Stream stream, RowNames names, string?[] headings, double[][] columns, Team team)
    {
        WriteArrayHeader(stream, () => WriteNames(stream, names, team), headings, names.Count);
        Array.ForEach(columns, column => WriteValues(stream, column, team));
    }

    public static void WriteArrayHeader(Stream stream, Action writeNames, string?[] headings, long rows) =>
        WriteHeader(stream, "array real general", writeNames, headings.All(string.IsNullOrEmpty) ? [] : headings, Invariant($"{rows} {headings.Length}"));

    public static void WriteValues(Stream stream, double[] values, Team team) =>
        TextBuffer.WriteRows(stream, TextBuffer.EvenChunks(values.Length, 1), team, (text, row) => text.Add(values[row]).Add('\n'));

    public static string NameLine(string name) => $"{MatrixMarketHeader.RowComment}{MatrixMarketHeader.Escape(name)}\n";

    private static void WriteNames(Stream stream, RowNames names, Team team) =>
        TextBuffer.WriteRows(stream, TextBuffer.EvenChunks(names.IsNumbered ? 0 : names.Count, 1), team, (text, row) => text.Add(NameLine(names[row])));

    private static void WriteHeader(Stream stream, string kind, Action writeNames, string?[] headings, string sizes)
    {
        stream.Write(Encoding.UTF8.GetBytes($"%%MatrixMarket matrix {kind}\n"));
        writeNames();
        string columns = string.Concat(headings.Select(heading => $"{MatrixMarketHeader.ColumnComment}{MatrixMarketHeader.Escape(heading ?? "")}\n"));
        stream.Write(Encoding.UTF8.GetBytes($"{columns}{sizes}\n"));
    }
}
