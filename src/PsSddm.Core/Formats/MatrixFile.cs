using PsSddm.Runtime;

namespace PsSddm.Formats;

/// <summary>Reads a matrix from a file of any format.</summary>
internal static class MatrixFile
{
    public static SddmMatrix Read(string path, ReadOptions options, Team team) => InputFile.Read(path, team, input => Read(input, options, team));

    public static SddmMatrix Read(InputFile input, ReadOptions options, Team team) => MatrixMarketReader.ReadMatrix(input.OpenText(options.Encoding), options, team);

}
