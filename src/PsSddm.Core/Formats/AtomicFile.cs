namespace PsSddm.Formats;

/// <summary>Writes a file under a temporary name and then renames it, so that a failure leaves the old one whole.</summary>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;

    /// <param name="write">Gets a stream, which it may close. It can seek unless the path is a pipe.</param>
    /// <param name="overwrite">If false, a file that exists by the time of the rename is an error.</param>
    public static void Write(string path, Action<Stream> write, bool overwrite = true)
    {
        // Renaming over a link would replace the link, not the file that it names.
        var file = new FileInfo(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        if (overwrite && new FileInfo(target) is { Exists: true, Length: 0, IsReadOnly: false })
        {
            WriteInPlace(target, write);
            return;
        }

        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.tmp");
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, BufferBytes);
        try
        {
            using (stream)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
            }

            File.Move(temporary, target, overwrite);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>An empty file has nothing to lose, and may be a device or a pipe, which a rename would destroy.</summary>
    private static void WriteInPlace(string path, Action<Stream> write)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, BufferBytes);
            write(stream);
        }
        catch
        {
            if (new FileInfo(path) is { Exists: true, Length: > 0 })
            {
                File.WriteAllBytes(path, []);
            }

            throw;
        }
    }
}
