namespace PsSddm.Formats;

/// <summary>Writes a file under a temporary name and then renames it, so that a failure leaves the old one whole.</summary>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;

    /// <param name="write">Gets a seekable stream, which it may close.</param>
    /// <param name="overwrite">If false, a file that exists by the time of the rename is an error.</param>
    public static void Write(string path, Action<Stream> write, bool overwrite = true)
    {
        // Renaming over a link would replace the link, not the file that it names.
        var file = new FileInfo(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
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
}
