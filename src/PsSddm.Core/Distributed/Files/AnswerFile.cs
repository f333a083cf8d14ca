using System.Text;
using PsSddm.Formats;
using PsSddm.Formats.MatrixMarket;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Files;

/// <summary>Writes the answers as one Matrix Market array, of which each process writes its own rows.</summary>
internal static class AnswerFile
{
    /// <summary>Refuses a path that cannot be written so.</summary>
    public static void Check(string path)
    {
        if (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) || OutputFile.Extension(path) is ".CSV" or ".TSV" or ".XLSX" or ".NPY" or ".NPZ" or ".JSON" or ".TAR" or ".ZIP")
        {
            throw new SddmException(SddmError.InvalidInput, $"A distributed solve writes its answer as plain Matrix Market, not as {Path.GetExtension(path)}. Name the file .mtx.");
        }

        if (FileIdentity.Of(path) is { IsRegular: false })
        {
            throw new SddmException(SddmError.InvalidInput, $"Every process writes to its own part of '{path}', so it must be an ordinary file, not a pipe or a device.");
        }
    }

    /// <summary>Gives <paramref name="fill"/> the name of an empty file, which replaces the one at the path only if all goes well.</summary>
    public static void Replace(string path, Action<string> fill) => AtomicFile.Write(path, stream =>
    {
        // Closing it lifts the lock that would keep the other processes out.
        string draft = ((FileStream)stream).Name;
        stream.Dispose();
        fill(draft);
    });

    /// <param name="draft">An empty file.</param>
    /// <param name="namesPath">A file whose rows' names are to be copied.</param>
    /// <param name="columns">This process's rows of each answer.</param>
    public static void Fill(string draft, string? namesPath, string?[] headings, long rows, IEnumerable<double[]> columns, Peers peers, Team team)
    {
        using (var file = new FileStream(draft, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            if (peers.Rank == 0)
            {
                MatrixMarketWriter.WriteArrayHeader(file, () => CopyNames(namesPath, file, peers.Count, team), headings, rows);
            }

            long end = peers.Sum(file.Position);
            using var text = new TextPieces();
            foreach (double[] column in columns)
            {
                text.Pieces.Clear();
                MatrixMarketWriter.WriteValues(text, column, team);
                long[] lengths = peers.Gather(text.Pieces.Sum(piece => (long)piece.Length));
                file.Position = end + lengths[..peers.Rank].Sum();
                text.Pieces.ForEach(piece => file.Write(piece));
                end += lengths.Sum();
            }
        }

        // No process goes on before all have closed the file.
        peers.Gather(0);
    }

    private static void CopyNames(string? path, Stream file, int processes, Team team) => _ = path is null ? null : InputFile.Read(
        path, team, input => new MatrixMarketHeader(input.OpenText(null), isSquare: true, processes, name => file.Write(Encoding.UTF8.GetBytes(MatrixMarketWriter.NameLine(name)))));

    /// <summary>Holds text until its place in the file is known. One array might be too short for it.</summary>
    private sealed class TextPieces : MemoryStream
    {
        public List<byte[]> Pieces { get; } = [];

        public override void Write(ReadOnlySpan<byte> buffer) => Pieces.Add(buffer.ToArray());
    }
}
