using PsSddm.Formats.Packed;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Formats.Text;

/// <summary>Where the last whole record of some text ends, or 0 if there is none.</summary>
internal delegate int RecordBoundary(ReadOnlySpan<byte> text);

/// <summary>A stream of UTF-8 or single-byte text, taken a line at a time and then in blocks. Lines end in LF, CRLF or CR.</summary>
internal sealed class TextSource
{
    /// <summary>A block fits in a core's cache with what is parsed from it, yet hides the cost of taking turns.</summary>
    public const int BlockBytes = 1 << 18;

    /// <summary>Bytes after a block's last line end that a parser may load, though they mean nothing.</summary>
    public const int Padding = 32;

    private const byte DosEndOfFile = 0x1A;

    private readonly Stream _stream;
    private byte[] _buffer;
    private int _start;
    private int _end;
    private int _lastLine;
    private bool _drained, _droppedEndMark;

    /// <param name="head">Bytes already taken from the stream. The array is kept.</param>
    public TextSource(Stream stream, byte[] head, int start, int end, Func<double> progress) =>
        (_stream, _buffer, _start, _end, Progress) = (stream, head, start, end, progress);

    /// <summary>The share of the file that has been read.</summary>
    public Func<double> Progress { get; }

    /// <summary>How many lines have been taken.</summary>
    public long Line { get; set; }

    /// <summary>Whether the bytes are known to be UTF-8, whatever the text may declare.</summary>
    public bool IsUtf8 { get; init; }

    /// <summary>In a workbook, the name of the cell in a column, from 0, of a line: C2.</summary>
    public Func<int, long, string>? NameCell { get; init; }

    /// <summary>What limits the unpacking of this text, if it is packed.</summary>
    public PackingGuard? Guard { get; init; }

    /// <summary>Bytes that have been read from the stream and not yet taken.</summary>
    public int Ahead => _end - _start + (_droppedEndMark ? 1 : 0);

    public bool IsAtEnd => _drained && _start == _end;

    /// <summary>The text after the last line end that is surely whole: a final CR may be half of a CRLF.</summary>
    public static int AfterLastLine(ReadOnlySpan<byte> text) =>
        (text.EndsWith("\r"u8) ? text[..^1] : text).LastIndexOfAny((byte)'\n', (byte)'\r') + 1;

    /// <summary>The whole lines that come next, without taking them: about a block, and at least so many if the file has them.</summary>
    public ReadOnlySpan<byte> Peek(int lines, out bool isAll)
    {
        while (!_drained && (_end - _start < BlockBytes / 2 || (Lines.Count(Pending) < lines && _end - _start < InputLimits.LineBytes) || AfterLastLine(Pending) == 0))
        {
            Refill();
        }

        isAll = _drained;
        return _drained ? Pending : Pending[..AfterLastLine(Pending)];
    }

    /// <summary>The bytes that come next, without taking them: about a block, which may end within a line.</summary>
    public ReadOnlySpan<byte> PeekBytes()
    {
        while (!_drained && _end - _start < BlockBytes / 2)
        {
            Refill();
        }

        return Pending;
    }

    /// <summary>Takes all that is left, for a reader to which lines mean nothing.</summary>
    public Stream Rest(Team team) => new UnpackedStream(_buffer.AsMemory(_start, _end - _start), _drained ? Stream.Null : _stream, team, long.MaxValue);

    /// <summary>Gives back the line that <see cref="TryReadLine"/> has just taken.</summary>
    public void PutBack() => (_start, Line) = (_lastLine, Line - 1);

    /// <summary>Takes the first bytes of what <see cref="Peek"/> gave.</summary>
    public void Skip(int bytes)
    {
        Line += Lines.Count(Pending[..bytes]);
        _start += bytes;
    }

    /// <param name="line">Without its end, and valid until the next call.</param>
    public bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        int length;
        while (((length = Pending.IndexOfAny((byte)'\n', (byte)'\r')) < 0 || length == Pending.Length - 1) && !_drained)
        {
            Refill();
        }

        line = length < 0 ? Pending : Pending[..length];
        if (IsAtEnd)
        {
            return false;
        }

        _lastLine = _start;
        _start += length < 0 ? line.Length : Lines.AfterEnd(Pending, length);
        Line++;
        return true;
    }

    /// <summary>Takes the next whole records. The last ends with a line end, and <see cref="Padding"/> follows.</summary>
    /// <returns>Their length, which is 0 at the end of the file.</returns>
    public int ReadBlock(ref byte[] block, RecordBoundary boundary)
    {
        int length = 0, whole = 0;
        for (int wanted = Math.Max(BlockBytes, 2 * Pending.Length); whole == 0 && !(IsAtEnd && length == 0); wanted *= 2)
        {
            RequireShortLine(length);
            Reserve(ref block, length, (_drained ? length + Pending.Length : wanted) + 1 + Padding);
            Pending.CopyTo(block.AsSpan(length));
            (length, _start, _end) = (length + Pending.Length, 0, 0);
            length = _drained ? length : Fill(block, length, wanted);
            if (_drained && length > 0 && block[length - 1] != '\n')
            {
                block[length++] = (byte)'\n';
            }

            whole = _drained ? length : boundary(block.AsSpan(0, length));
        }

        Reserve(ref _buffer, 0, length - whole);
        block.AsSpan(whole, length - whole).CopyTo(_buffer);
        (_start, _end) = (0, length - whole);
        block.AsSpan(whole, Math.Min(Padding, block.Length - whole)).Clear();
        return whole;
    }

    private Span<byte> Pending => _buffer.AsSpan(_start, _end - _start);

    private static void Reserve(ref byte[] buffer, int used, int size)
    {
        if (buffer.Length < size)
        {
            byte[] larger = GC.AllocateUninitializedArray<byte>(size);
            buffer.AsSpan(0, used).CopyTo(larger);
            buffer = larger;
        }
    }

    private static void RequireShortLine(int length)
    {
        if (length > InputLimits.LineBytes)
        {
            throw new FileFault(Invariant($"a line or quoted field is longer than the limit of {InputLimits.LineBytes >> 20} MB."), error: SddmError.LimitExceeded);
        }
    }

    private void Refill()
    {
        RequireShortLine(Pending.Length);
        Pending.CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        Reserve(ref _buffer, _end, _end < _buffer.Length ? 0 : Math.Clamp(2 * _end, BlockBytes, InputLimits.LineBytes + 2));
        _end = Fill(_buffer, _end, _buffer.Length);
    }

    private int Fill(byte[] buffer, int from, int to)
    {
        int end = from + _stream.ReadAtLeast(buffer.AsSpan(from, to - from), to - from, throwOnEndOfStream: false);
        _drained = end < to;
        _droppedEndMark = _drained && end > 0 && buffer[end - 1] == DosEndOfFile;
        return _droppedEndMark ? end - 1 : end;
    }
}
