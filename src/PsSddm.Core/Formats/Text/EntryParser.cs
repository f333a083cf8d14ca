using System.Numerics;
using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Formats.Text;

/// <summary>What the parsers of numbered, blank-separated formats share: indices, values, and a block's entries.</summary>
internal abstract class EntryParser(MatrixEntries entries, NumberStyle style) : BlockParser
{
    private readonly List<int>? _lines = entries.Places is null ? null : [];
    private readonly double _lowest = entries.HoldsWeights ? 0 : double.MinValue;

    protected MatrixEntries Entries { get; } = entries;

    /// <summary>The block's entries. It is reused, so that only an exact copy is kept.</summary>
    protected EdgeList Parsed { get; } = new();

    [MethodImpl(Compile.Inline)]
    protected void Add(int row, int column, double value)
    {
        Parsed.Add(row, column, value);
        _lines?.Add(Line);
    }

    protected override void Commit(ReadOnlySpan<byte> text, long firstLine)
    {
        Entries.Add(Parsed.Edges, _lines, firstLine);
        Parsed.Clear();
    }

    /// <summary>Reads a number from 1 to <paramref name="count"/> as an index from 0.</summary>
    /// <returns>The position of the next word or the line's end, as do the other readers here.</returns>
    [MethodImpl(Compile.Inline)]
    protected static int Index<TIndex>(ReadOnlySpan<byte> text, int at, TIndex count, string what, out TIndex index)
        where TIndex : IBinaryInteger<TIndex>
    {
        ulong number = 0;
        int end = NumberScanner.Digits(text, at, ref number);
        if (number - 1 >= ulong.CreateTruncating(count) || end - at > 18 || text[end] > ' ')
        {
            (number, end) = UnusualIndex(text, at, long.CreateTruncating(count), what);
        }

        index = TIndex.CreateTruncating(number - 1);
        return Lines.SkipBlanks(text, end);
    }

    [MethodImpl(Compile.Inline)]
    protected int Value(ReadOnlySpan<byte> text, int at, out double value)
    {
        int end = NumberScanner.Number(text, at, style.FastMark, out value);
        if (end < 0 || text[end] > ' ' || value < _lowest)
        {
            (value, end) = UnusualValue(text, at);
        }

        return Lines.SkipBlanks(text, end);
    }

    /// <summary>Steps to the next line, past any comment.</summary>
    [MethodImpl(Compile.Inline)]
    protected int EndLine(ReadOnlySpan<byte> text, int at)
    {
        at = text[at] == '\n' ? at + 1 : UnusualEnd(text, at);
        Line++;
        return at;
    }

    [MethodImpl(Compile.Hot)]
    private static int UnusualEnd(ReadOnlySpan<byte> text, int at) =>
        Lines.IsEnd(text[at]) ? Lines.AfterEnd(text, at)
        : text[at] is (byte)'%' or (byte)'#' ? Lines.AfterEnd(text, Lines.EndOf(text, at))
        : throw FileFault.Expected("the end of the line", text[at..Lines.EndOf(text, at)]);

    /// <summary>Some programs print indices as they print values: 1.0e+00.</summary>
    private static (ulong Number, int End) UnusualIndex(ReadOnlySpan<byte> text, int at, long count, string what)
    {
        ReadOnlySpan<byte> word = Lines.Word(text, ref at);
        return NumberScanner.TryParse(word, (byte)'.', out double number) && double.IsInteger(number) && number >= 1 && number <= count
            ? ((ulong)number, at)
            : throw FileFault.Expected(Invariant($"a {what} number from 1 to {count}"), word);
    }

    private (double Value, int End) UnusualValue(ReadOnlySpan<byte> text, int at)
    {
        ReadOnlySpan<byte> word = Lines.Word(text, ref at);
        return (Entries.HoldsWeights ? style.Weight(word) : style.Value(word), at);
    }
}
