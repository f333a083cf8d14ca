using System.IO.Compression;
using PsSddm.Runtime;

namespace PsSddm.Formats;

/// <summary>Chooses a format and packing from a file's name.</summary>
internal static class OutputFile
{
    /// <param name="usual">The format for an extension that means nothing.</param>
    public static void Write(Stream stream, string path, ExportFormat format, ExportFormat usual, Action<Stream> writeCsv, Action<Stream> writeMatrixMarket)
    {
        bool isPacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        string extension = Path.GetExtension(isPacked ? path[..^3] : path);
        format = format != ExportFormat.Auto ? format : extension.ToUpperInvariant() switch
        {
            ".CSV" => ExportFormat.Csv,
            ".MTX" or ".MM" => ExportFormat.MatrixMarket,
            ".XLSX" or ".NPZ" or ".NPY" or ".GRAPH" or ".GR" or ".MAX" or ".TSV" or ".TAR" or ".JSON" =>
                throw new SddmException(SddmError.InvalidInput, $"Only Matrix Market and CSV can be written, not {extension}. Name the file .mtx or .csv, or choose with -Format."),
            _ => usual,
        };
        using GZipStream? packer = isPacked ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true) : null;
        (format == ExportFormat.Csv ? writeCsv : writeMatrixMarket)(packer ?? stream);
    }
}
