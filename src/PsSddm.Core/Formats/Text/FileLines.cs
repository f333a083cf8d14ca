using PsSddm.Formats.Packed;
using PsSddm.Runtime;

namespace PsSddm.Formats.Text;

/// <summary>A run of whole lines, by their bytes in a file that can seek.</summary>
internal sealed record FileLines(Stream File, long Start, long End)
{
    /// <summary>One of several runs of about equal length, which together are this one.</summary>
    public FileLines Part(int part, int parts)
    {
        long Cut(int before) => LineStart(Start + (long)((Int128)(End - Start) * before / parts));
        return this with { Start = Cut(part), End = Cut(part + 1) };
    }

    public TextSource Open(Team team)
    {
        File.Position = Start;
        var stream = new Bounded(File, End - Start, team);
        return new(stream, [], 0, 0, () => (double)stream.Position / Math.Max(1, End - Start));
    }

    /// <summary>Of the first line that starts at or after a position.</summary>
    private long LineStart(long position)
    {
        if (position == Start || position == End)
        {
            return position;
        }

        File.Position = position - 1;
        var text = new BufferedStream(File);
        for (int last = text.ReadByte(); position < End; position++)
        {
            int next = text.ReadByte();
            if (last == '\n' || (last == '\r' && next != '\n'))
            {
                break;
            }

            last = next;
        }

        return position;
    }

    private sealed class Bounded(Stream file, long length, Team team) : UnpackedStream(default, file, team, long.MaxValue)
    {
        public override int Read(Span<byte> buffer) => base.Read(buffer[..(int)Math.Min(buffer.Length, length - Position)]);
    }
}
