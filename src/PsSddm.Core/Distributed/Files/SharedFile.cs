using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PsSddm.Distributed.Graphs;
using PsSddm.Formats;
using PsSddm.Formats.MatrixMarket;
using PsSddm.Formats.Packed;
using PsSddm.Formats.Text;
using PsSddm.Kernels;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Files;

internal delegate void EntryTaker(ReadOnlySpan<FarEntry> entries);

/// <summary>
/// A Matrix Market file that all processes read at once. Each parses a run of its lines, and sends the entries to the
/// owners of their rows. It first counts its lines and entries, so that places and faults are those of the whole file.
/// </summary>
internal sealed class SharedFile
{
    private readonly Peers _peers;
    private readonly Team _team;
    private readonly TextSource _source;
    private readonly FileLines? _inPlace;
    private long _names;

    /// <summary>A fault in what has arrived. It waits until all the processes can hear of it.</summary>
    private FileFault? _refusal;

    private SharedFile(InputFile input, bool isSquare, Peers peers, Team team)
    {
        var options = new ReadOptions();
        (_peers, _team) = (peers, team);
        _source = !FormatDetector.IsZip(input, options) && !NpyArray.HasSignature(input.Head) && input.OpenText(null) is var source
            && FormatDetector.OfText(source, input.Extension, options) == ImportFormat.MatrixMarket ? source
            : throw new SddmException(
                SddmError.InvalidInput,
                $"a distributed solve reads only Matrix Market. Convert the file first, as in: {(isSquare ? "Import-SddmMatrix $file | Export-SddmMatrix matrix.mtx" : "Import-SddmVector $file | Export-SddmVector loads.mtx")}");
        Header = new(_source, isSquare, peers.Count, name =>
        {
            _names += name.Length > 0 ? 1 : 0;
            NameHash = KeyedRandom.Mix(NameHash + (uint)StringComparer.OrdinalIgnoreCase.GetHashCode(name)) | 1;
        });
        (_inPlace, HeaderLines) = (input.LinesInPlace(_source), _source.Line);
        Owners = Ownership.Even(peers, Header.Rows);
    }

    public MatrixMarketHeader Header { get; }

    public Ownership Owners { get; }

    /// <summary>Of the rows' names in their order, or 0 if the rows are numbered.</summary>
    public ulong NameHash { get; private set; }

    public long HeaderLines { get; }

    /// <summary>Opens a file, and puts its name on whatever goes wrong.</summary>
    /// <param name="readsAll">False where only the header is wanted.</param>
    public static T Read<T>(string path, bool isSquare, Peers peers, Team team, Func<SharedFile, T> read, bool readsAll = true)
    {
        if (FileIdentity.Of(path) is { IsRegular: false })
        {
            throw new SddmException(SddmError.InvalidInput, $"{path}: every process opens this for itself, so it must be an ordinary file, not a pipe or a device.");
        }

        using FileStream file = InputFile.Open(path);
        return peers.Gather(file.Length).Distinct().Count() == 1
            ? InputFile.Read(file, path, team, input => read(new(input, isSquare, peers, team)), readsAll && peers.Rank == 0)
            : throw new SddmException(SddmError.InvalidInput, $"{path}: the processes see files of different lengths. All hosts need the same file at this path.");
    }

    /// <summary>Gives this process every entry in one of its rows, and with <paramref name="columnsToo"/> also those in the matching columns.</summary>
    public void Deal(MatrixOptions options, bool columnsToo, EntryTaker take)
    {
        (TextSource? part, long entries) = OpenPart();
        FileFault? fault = null;
        try
        {
            entries = part is null ? 0 : MatrixMarketReader.ReadPart(Header, part, options, entries, batch => Deliver(CollectionsMarshal.AsSpan(batch), columnsToo, take, hasMore: true), _team);
        }
        catch (FileFault found)
        {
            fault = found;
        }

        // An earlier part may still hold a fault, and that is the one to report.
        while (Deliver([], columnsToo, take, hasMore: false))
        {
        }

        ThrowFirst(fault);
        MatrixMarketReader.RequireAll(Header, _peers.Combine(entries, Math.Max), _peers.Combine(part?.Line ?? 0, Math.Max));
        ThrowFirst(_refusal);
    }

    public void RequireAllNames()
    {
        if (NameHash != 0 && _names != Header.Rows)
        {
            throw Header.TooFewNames(_names);
        }
    }

    private void ThrowFirst(FileFault? fault)
    {
        if (_peers.Any(fault is not null))
        {
            int first = _peers.RankOfLargest(fault is null ? 0 : 1);
            (long line, SddmError error) = _peers.Gather((fault?.Line ?? 0, fault?.Error ?? default))[first];
            throw new FileFault(_peers.Tell(first, () => fault!.Message), line, error);
        }
    }

    /// <returns>This process's lines, if it has any to read, and the entries before them.</returns>
    private (TextSource? Part, long Entries) OpenPart()
    {
        if (_inPlace is null || _peers.Count == 1)
        {
            if (_peers.Count > 1)
            {
                _team.Verbose("A packed or wide text cannot be read from the middle, so the first process reads it all and hands it out.");
            }

            return (_peers.Rank == 0 ? _source : null, 0);
        }

        FileLines lines = _inPlace.Part(_peers.Rank, _peers.Count);
        TextSource counted = lines.Open(_team);
        long entries = 0;
        try
        {
            entries = MatrixMarketReader.CountEntries(counted, _team);
        }
        catch (FileFault)
        {
            // Parsing meets it again, and then knows its line.
        }

        (long Lines, long Entries)[] before = _peers.Gather((counted.Line, entries))[.._peers.Rank];
        TextSource part = lines.Open(_team);
        part.Line = HeaderLines + before.Sum(other => other.Lines);
        return (part, before.Sum(other => other.Entries));
    }

    /// <returns>Whether any process has more.</returns>
    [MethodImpl(Compile.Hot)]
    private bool Deliver(ReadOnlySpan<FarEntry> entries, bool columnsToo, EntryTaker take, bool hasMore)
    {
        int[] cursors = new int[_peers.Count + 1];
        foreach (FarEntry entry in entries)
        {
            int first = Owners.OwnerOf(entry.Row), second = columnsToo ? Owners.OwnerOf(entry.Column) : first;
            cursors[first + 1]++;
            cursors[second + 1] += second == first ? 0 : 1;
        }

        (Route outward, Route inward) = (Route.Of(cursors[1..]), Route.Of(_peers.Transpose(cursors[1..])));
        RowPartition.Accumulate(cursors);
        using Workspace buffers = Links.Buffers();
        Span<FarEntry> sent = buffers.Take<FarEntry>(outward.ItemCount).Span, received = buffers.Take<FarEntry>(inward.ItemCount).Span;
        foreach (FarEntry entry in entries)
        {
            int first = Owners.OwnerOf(entry.Row), second = columnsToo ? Owners.OwnerOf(entry.Column) : first;
            sent[cursors[first]++] = entry;
            if (second != first)
            {
                sent[cursors[second]++] = entry;
            }
        }

        _peers.Exchange(sent, outward, received, inward);
        try
        {
            take(received);
        }
        catch (FileFault fault)
        {
            _refusal ??= fault;
        }

        return _peers.Any(hasMore);
    }
}
