using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using PsSddm.Formats;
using PsSddm.Runtime;

namespace PsSddm.Tests.Formats;

/// <summary>Reads files from memory, and hears the warnings.</summary>
internal sealed class Samples : IRunObserver
{
    public List<string> Warnings { get; } = [];

    public int Threads { get; init; } = 1;

    public static byte[] Fixture(string name) => File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "Formats", name));

    public static string Market(string kind, string body) => $"%%MatrixMarket matrix {kind}\n{body}\n";

    /// <summary>The vertices in order, then each edge with its weight.</summary>
    public static string Edges(SddmMatrix matrix) =>
        string.Join(' ', matrix.Names) + ":" + string.Concat(matrix.Entries().Where(e => e.Row < e.Column).Select(e => FormattableString.Invariant($" {matrix.Names[e.Row]}-{matrix.Names[e.Column]}={-e.Value}")));

    public static string Dense(SddmMatrix matrix) => string.Join("; ", matrix.ToMathNet().ToRowArrays().Select(Join));

    public static string Join(double[] values) => string.Join(' ', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    public static byte[] Gzip(byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    /// <summary>A workbook whose table starts at B2, uncompressed so that mutations reach its XML.</summary>
    public static byte[] Workbook(params object[][] rows)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string Cell(object value, string place) => value is string text
            ? $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>"
            : FormattableString.Invariant($"<c r='{place}'><v>{value}</v></c>");
        string cells = string.Concat(rows.Select((row, r) => $"<row r='{r + 2}'>{string.Concat(row.Select((value, c) => Cell(value, $"{(char)('B' + c)}{r + 2}")))}</row>"));
        return Zip(
            ("xl/workbook.xml", Encoding.UTF8.GetBytes($"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets><sheet name='Links' sheetId='1' r:id='a'/></sheets></workbook>")),
            ("xl/_rels/workbook.xml.rels", Encoding.UTF8.GetBytes($"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'><Relationship Id='a' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/></Relationships>")),
            ("xl/worksheets/sheet1.xml", Encoding.UTF8.GetBytes($"<worksheet xmlns='{Main}'><sheetData>{cells}</sheetData></worksheet>")));
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] members)
    {
        var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in members)
            {
                ZipArchiveEntry entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTime(2000, 1, 1);
                using Stream member = entry.Open();
                member.Write(content);
            }
        }

        return file.ToArray();
    }

    public static SddmException Refusal(string text, string name = "file", ReadOptions? options = null) => Assert.Throws<SddmException>(() => new Samples().Matrix(text, name, options));

    public SddmMatrix Matrix(string text, string name = "file", ReadOptions? options = null) => Matrix(Encoding.UTF8.GetBytes(text), name, options);

    public SddmMatrix Matrix(byte[] content, string name = "file", ReadOptions? options = null)
    {
        using var team = new Team(Threads, this);
        return InputFile.Read(new MemoryStream(content), name, team, input => MatrixFile.Read(input, options ?? new(), team));
    }

    public SddmVector[] Vectors(byte[] content, string name = "file", ReadOptions? options = null)
    {
        using var team = new Team(Threads, this);
        return InputFile.Read(new MemoryStream(content), name, team, input => VectorFile.Read(input, options ?? new(), team));
    }

    public void Progress(string status, double fraction)
    {
    }

    public void Verbose(string message)
    {
    }

    public void Warning(string message) => Warnings.Add(message);
}
