using System.Globalization;

namespace PsSddm.Benchmarks;

/// <summary>The ReadLines, Split and Parse loops that the readers are measured against. They build no matrix.</summary>
public static class PlainReaders
{
    public static int MatrixMarket(string path) => Numbers(File.ReadLines(path).Where(line => line[0] != '%').Skip(1), ' ');

    public static int NumberedEdges(string path) => Numbers(File.ReadLines(path).Skip(1), ',');

    public static int NamedEdges(string path)
    {
        Dictionary<string, int> rows = [];
        int Row(string name) => rows.TryGetValue(name, out int row) ? row : rows[name] = rows.Count;
        List<(int, int, double)> edges = [];
        foreach (string line in File.ReadLines(path).Skip(1))
        {
            string[] cells = line.Split(',');
            edges.Add((Row(cells[0]), Row(cells[1]), double.Parse(cells[2], CultureInfo.InvariantCulture)));
        }

        return edges.Count;
    }

    /// <summary>Writes the entries below a Matrix Market file's diagonal as an edge list.</summary>
    public static void WriteEdges(string source, string path, string namePrefix, int most)
    {
        IEnumerable<string[]> entries = File.ReadLines(source).Where(line => line[0] != '%').Skip(1).Select(line => line.Split(' ')).Where(cells => cells[0] != cells[1]);
        File.WriteAllLines(path, entries.Take(most).Select(cells => $"{namePrefix}{cells[0]},{namePrefix}{cells[1]},{cells[2].TrimStart('-')}").Prepend("From,To,Weight"));
    }

    private static int Numbers(IEnumerable<string> lines, char delimiter)
    {
        List<(int, int, double)> entries = [];
        foreach (string line in lines)
        {
            string[] cells = line.Split(delimiter);
            entries.Add((int.Parse(cells[0], CultureInfo.InvariantCulture), int.Parse(cells[1], CultureInfo.InvariantCulture), double.Parse(cells[2], CultureInfo.InvariantCulture)));
        }

        return entries.Count;
    }
}
