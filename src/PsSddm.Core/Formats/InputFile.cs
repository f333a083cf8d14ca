using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using PsSddm.Formats.Packed;
using PsSddm.Formats.Text;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;

namespace PsSddm.Formats;

/// <summary>A file's content, out of its gzip, tar and zip wrappings, with its first bytes at hand.</summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadBytes = 4096;
    private const int TarMagicAt = 257;

    private readonly Stream _file;
    private readonly string _path;
    private readonly Team _team;
    private readonly Stack<IDisposable> _layers = new();

    /// <summary>What is left to do when the content has been read, innermost first: mostly, to go on to a checksum.</summary>
    private readonly Stack<Action> _endings = new();
    private PackingGuard _guard = new();
    private Stream _rest;
    private Stream? _seekable;
    private byte[] _head = [];

    private InputFile(Stream file, string name, Team team) => (_file, _rest, _path, Name, _team) = (file, file, name, name, team);

    /// <summary>The content's own name: without .gz, or that of the archive's member.</summary>
    public string Name { get; private set; }

    public string Extension => Path.GetExtension(Name).ToUpperInvariant();

    /// <summary>What places in this file are called in messages.</summary>
    public string PlaceUnit { get; set; } = "line";

    public ReadOnlySpan<byte> Head => _head;

    /// <summary>Opens a file, and puts its name on whatever goes wrong.</summary>
    public static T Read<T>(string path, Team team, Func<InputFile, T> read)
    {
        using FileStream file = Open(path);
        return Read(file, path, team, read);
    }

    /// <summary>Sharing for writing lets in a file that a spreadsheet still has open.</summary>
    public static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0, FileOptions.SequentialScan);

    /// <param name="readsAll">Whether to go on to the checksums, which come after any other members of an archive.</param>
    public static T Read<T>(Stream file, string path, Team team, Func<InputFile, T> read, bool readsAll = true)
    {
        using var input = new InputFile(file, path, team);
        try
        {
            input.Unwrap(tarMember: null);
            T result = read(input);
            while (readsAll && input._endings.TryPop(out Action? end))
            {
                end();
            }

            return result;
        }
        catch (FileFault fault)
        {
            throw fault.In(path, input.PlaceUnit);
        }
        catch (Exception exception) when (exception is InvalidDataException or EndOfStreamException)
        {
            throw new SddmException(SddmError.MalformedFile, $"{path}: the packed data is damaged or cut short. {exception.Message}", inner: exception);
        }
        catch (SddmException exception)
        {
            throw new SddmException(exception.Error, $"{path}: {exception.Message}", exception.Target, exception);
        }
        catch (OutOfMemoryException exception)
        {
            throw new SddmException(SddmError.LimitExceeded, $"{path}: what it holds does not fit in memory. Free some, or raise the GC heap limit if one is set.", inner: exception);
        }
    }

    public TextSource OpenText(Encoding? given)
    {
        UnreadFormats.RefuseBinary(_head);
        (Encoding? encoding, int markLength) = TextEncodings.Detect(_head, given);
        bool isUtf8 = encoding is not null || markLength > 0 || given is not null;
        if (encoding is not null)
        {
            _team.Verbose($"The text is in {encoding.WebName}.");
            _rest = Own(Encoding.CreateTranscodingStream(Rejoin(markLength), encoding, Encoding.UTF8, leaveOpen: true));
            (_head, markLength) = ([], 0);
        }

        return new TextSource(_rest, _head, markLength, _head.Length, () => _file.CanSeek ? (double)_file.Position / Math.Max(1, _file.Length) : 0) { IsUtf8 = isUtf8, Guard = _guard };
    }

    /// <summary>The lines that the source has left, if they lie in the file as they are: not packed, and not in a wide encoding.</summary>
    public FileLines? LinesInPlace(TextSource source) => _rest == _file && _file.CanSeek ? new(_file, _file.Position - source.Ahead, _file.Length) : null;

    /// <summary>The content as one of NumPy's arrays.</summary>
    public NpyArray OpenArray()
    {
        NpyArray array = Own(new NpyArray(Rejoin(), "the array"));
        _guard.Allow(array.Bytes);
        return array;
    }

    /// <summary>The whole content, for formats that are not read from front to back.</summary>
    public Stream OpenSeekable()
    {
        if (_seekable is null && !(_rest == _file && _file.CanSeek))
        {
            new UnpackedStream(_head, _rest, _team, Array.MaxLength).CopyTo(_seekable = Own(new MemoryStream()));
        }

        (_seekable ??= _file).Position = 0;
        return _seekable;
    }

    public void Dispose()
    {
        while (_layers.TryPop(out IDisposable? layer))
        {
            layer.Dispose();
        }
    }

    /// <param name="tarMember">The member to take, once a first pass has seen them all.</param>
    private void Unwrap(string? tarMember)
    {
        Enter(_file);
        EnterGzip();
        if (Head.Length > TarMagicAt && Head[TarMagicAt..].StartsWith("ustar"u8) && Head[..TarMagicAt].Contains((byte)0))
        {
            EnterTar(tarMember);
        }
        else if (Head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
        {
            EnterZip();
        }
    }

    private void EnterGzip()
    {
        if (Head is [0x1F, 0x8B, ..])
        {
            _team.Verbose("The file is packed with gzip.");
            Name = Extension == ".GZ" ? Name[..^3] : Name;
            var gzip = new CheckedGzipStream(Rejoin(), _team);
            EnterPacked(gzip, () => gzip.PackedSoFar);
        }
    }

    private void EnterZip()
    {
        ZipArchive archive = Own(new ZipArchive(OpenSeekable(), ZipArchiveMode.Read, leaveOpen: true));
        UnreadFormats.RefuseArchive(archive);
        if (FormatDetector.IsWorkbook(archive) || (FormatDetector.IsNpz(archive) && archive.Entries.All(member => !ArchiveMembers.IsSurelyMain(member.FullName))))
        {
            return;
        }

        string[] paths = [.. archive.Entries.Where(member => member.Name.Length > 0).Select(member => member.FullName)];
        _team.Verbose($"Reading {FileFault.Quote(Name = ArchiveMembers.Choose(paths, "zip"))} from the zip archive.");
        ArchiveMembers.WarnOfRivals(Name, paths, _team);
        (var content, long length) = (new CheckedZipStream(archive.GetEntry(Name)!, _team), _seekable!.Length);
        EnterPacked(content, () => Math.Min(length, content.PackedSoFar));
        EnterGzip();
    }

    /// <summary>Tar has no table of contents, so an archive whose main member is in doubt is read twice.</summary>
    private void EnterTar(string? wanted)
    {
        TarReader archive = Own(new TarReader(Rejoin()));
        List<string> paths = [];
        while (NextFile(archive, paths) is { } member)
        {
            if (wanted is null ? ArchiveMembers.IsSurelyMain(member.Name) || (!_file.CanSeek && member.Name.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase)) : member.Name == wanted)
            {
                _team.Verbose($"Reading {FileFault.Quote(Name = member.Name)} from the tar archive.");
                _endings.Push(() =>
                {
                    while (NextFile(archive, paths) is not null)
                    {
                    }

                    ArchiveMembers.WarnOfRivals(member.Name, paths, _team);
                });
                Enter(member.DataStream!);
                EnterGzip();
                return;
            }
        }

        string chosen = _file.CanSeek && wanted is null ? ArchiveMembers.Choose(paths, "tar") : throw new FileFault("expected a Matrix Market file (.mtx) in the tar archive, but found none.");
        Dispose();
        _endings.Clear();
        (_file.Position, Name, _guard) = (0, _path, new PackingGuard());
        Unwrap(chosen);
    }

    private static TarEntry? NextFile(TarReader archive, List<string> paths)
    {
        try
        {
            TarEntry? member;
            while ((member = archive.GetNextEntry()) is { DataStream: null })
            {
            }

            paths.AddRange(member is null ? [] : [member.Name]);
            return member;
        }
        catch (Exception exception) when (exception is FormatException or OverflowException or ArgumentException or InvalidOperationException or NotSupportedException)
        {
            throw new InvalidDataException(exception.Message, exception);
        }
    }

    /// <param name="packedSoFar">It counts only for the outermost wrapping, so that packing twice gains nothing.</param>
    private void EnterPacked(Stream unpacked, Func<long> packedSoFar)
    {
        _guard.Packed ??= packedSoFar;
        Stream guarded = Own(new GuardedStream(unpacked, _guard, _team));
        _endings.Push(() => guarded.CopyTo(Stream.Null));
        Enter(guarded);
    }

    private void Enter(Stream content)
    {
        _head = new byte[HeadBytes];
        Array.Resize(ref _head, content.ReadAtLeast(_head, HeadBytes, throwOnEndOfStream: false));
        (_rest, _seekable) = (content, null);
    }

    private UnpackedStream Rejoin(int skipped = 0) => new(_head.AsMemory(skipped), _rest, _team, InputLimits.UnpackedBytes);

    private T Own<T>(T layer)
        where T : IDisposable
    {
        _layers.Push(layer);
        return layer;
    }
}
