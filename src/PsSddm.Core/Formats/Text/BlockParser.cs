using PsSddm.Runtime;

namespace PsSddm.Formats.Text;

/// <summary>
/// One thread's share of a text file. Threads take turns to read a block, parse their blocks at the same time, and
/// commit them in the file's order, so neither the result nor the first error depends on the thread count.
/// </summary>
internal abstract class BlockParser
{
    /// <summary>Blocks for each thread between reports of progress, at which threads wait for each other.</summary>
    private const int BlocksPerRound = 32, BlocksPerHandOver = 1;

    private byte[] _block = [];

    /// <summary>Lines of the block that are done. A fault belongs to the line after them.</summary>
    protected int Line { get; set; }

    /// <summary>The text being parsed, which is this parser's to change.</summary>
    protected byte[] Block => _block;

    /// <summary>Parses the rest of the source.</summary>
    /// <param name="handOn">Called after a block for each thread, on the calling thread, by a reader that keeps little at a time.</param>
    public static void Run(TextSource source, Func<BlockParser> create, Team team, RecordBoundary? boundary = null, Action? handOn = null)
    {
        var parsers = new BlockParser?[team.Size];
        var turns = new Turns();
        boundary ??= TextSource.AfterLastLine;
        while (!source.IsAtEnd)
        {
            team.Progress("Reading", source.Progress());
            source.Peek(1, out bool isAll);
            team.For(isAll ? 1 : (handOn is null ? BlocksPerRound : BlocksPerHandOver) * team.Size, (_, worker) => (parsers[worker] ??= create()).TakeBlock(source, boundary, turns));
            handOn?.Invoke();
        }
    }

    /// <summary>Parses whole lines, counting them in <see cref="Line"/>, and touches nothing shared.</summary>
    /// <param name="text">Runs on past <paramref name="length"/> by <see cref="TextSource.Padding"/>.</param>
    protected abstract void Parse(ReadOnlySpan<byte> text, int length);

    /// <summary>Hands over what was parsed, even if a fault cut it short. No other thread commits meanwhile.</summary>
    protected abstract void Commit(ReadOnlySpan<byte> text, long firstLine);

    /// <summary>Adds to a fault what can be said once its line is known.</summary>
    protected virtual FileFault Place(FileFault fault, long line) => fault.At(line);

    private void TakeBlock(TextSource source, RecordBoundary boundary, Turns turns)
    {
        (int length, long turn) = (0, 0);
        FileFault? fault = null;
        Line = 0;
        try
        {
            lock (source)
            {
                if (source.IsAtEnd || turns.AreOver)
                {
                    return;
                }

                turn = turns.Take();
                length = source.ReadBlock(ref _block, boundary);
            }

            Parse(_block.AsSpan(0, length == 0 ? 0 : length + TextSource.Padding), length);
        }
        catch (FileFault found)
        {
            fault = found;
        }
        catch
        {
            turns.End();
            throw;
        }

        try
        {
            if (turns.WaitFor(turn))
            {
                Commit(_block, source.Line + 1);
                source.Line += Line;
                turns.Pass(fault is null ? turn : throw Place(fault, source.Line + 1));
            }
        }
        catch
        {
            turns.End();
            throw;
        }
    }

    private sealed class Turns
    {
        private long _taken;
        private long _current;
        private volatile bool _over;

        public bool AreOver => _over;

        public long Take() => _taken++;

        public void Pass(long turn) => Volatile.Write(ref _current, turn + 1);

        public void End() => _over = true;

        /// <returns>False if an earlier block failed.</returns>
        public bool WaitFor(long turn)
        {
            // A wait lasts less than a block does, which is too short to sleep through.
            for (SpinWait spin = default; Volatile.Read(ref _current) != turn && !_over;)
            {
                spin.SpinOnce(sleep1Threshold: 5000);
            }

            return !_over;
        }
    }
}
