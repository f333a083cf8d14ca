using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>Compares two triangles that are not the same entry for entry.</summary>
internal static class Symmetry
{
    /// <summary>What a few operations in double precision can do to an entry, as a share of the smaller diagonal.</summary>
    private const double Noise = 16 * Dominance.Epsilon;

    /// <summary>The mean of the triangles, if they differ by rounding alone.</summary>
    public static WeightedGraph Reconcile(List<EdgeList> lists, double[] diagonal, Lazy<PrintedPrecision> rounding, RowNames names, Team team)
    {
        Peers peers = names.Share.Peers;
        if (names.Share.Halo is { } halo)
        {
            // The processes must study the digits together, though only some may need them.
            halo.Fill<double>(diagonal);
            _ = rounding.Value;
        }

        var means = new EdgeList();
        double[] severity = new double[diagonal.Length];
        (double Gap, int Row, int Column, double Below, double Above) worst = default;
        (bool hasLower, bool hasUpper) = (false, false);
        ForEachPair(lists, diagonal.Length, team, (row, column, below, above) =>
        {
            (hasLower, hasUpper) = (hasLower || below != 0, hasUpper || above != 0);
            double gap = Math.Abs(below - above);
            means.Add(row, column, below == above ? below : (below / 2) + (above / 2));
            double unexplained = gap - (Noise * Math.Min(Math.Abs(diagonal[row]), Math.Abs(diagonal[column])));
            if (unexplained > 0 && unexplained > rounding.Value.Error(below) + rounding.Value.Error(above))
            {
                (severity[row], severity[column]) = (Math.Max(severity[row], gap), Math.Max(severity[column], gap));
                worst = gap > worst.Gap && names.Share.Owns(row) ? (gap, row, column, 0 - below, 0 - above) : worst;
            }
        });

        if (peers.Any(worst.Gap > 0))
        {
            string pair = peers.Tell(peers.RankOfLargest(worst.Gap), () =>
            {
                (string row, string column) = (OffendingRows.Label(names, worst.Row), OffendingRows.Label(names, worst.Column));
                return Invariant($"row {row}, column {column} holds {worst.Below}, but row {column}, column {row} holds {worst.Above}");
            });
            string hint = !peers.Any(hasLower) || !peers.Any(hasUpper) ? " Only one triangle is filled: give both, or mark a Matrix Market file as symmetric." : "";
            throw OffendingRows.Error(SddmError.NotSymmetric, severity, names, (_, count) =>
                Invariant($"The matrix is not symmetric: {pair}. That is the largest difference; {count:N0} rows have one.{hint}"));
        }

        team.Verbose("The two triangles differ at most by rounding, and were averaged.");
        return GraphAssembler.Assemble(means, new double[diagonal.Length], team);
    }

    /// <summary>Gives each place below the diagonal at which either triangle has an entry, with both triangles' values.</summary>
    public static void ForEachPair(List<EdgeList> lists, int rows, Team team, Action<int, int, double, double> visit)
    {
        double[] excess = new double[rows];
        WeightedGraph lower = Triangle(lists, below: true, excess, team), upper = Triangle(lists, below: false, excess, team);
        for (int row = 0; row < rows; row++)
        {
            team.ThrowIfCancelled();
            (int i, int j) = (lower.Offsets[row], upper.Offsets[row]);
            while (Math.Min(ColumnAt(lower, row, i), ColumnAt(upper, row, j)) is var column && column < row)
            {
                visit(row, column, ColumnAt(lower, row, i) == column ? lower.Weights[i++] : 0, ColumnAt(upper, row, j) == column ? upper.Weights[j++] : 0);
            }
        }
    }

    private static int ColumnAt(WeightedGraph graph, int row, int entry) => entry < graph.Offsets[row + 1] ? graph.Columns[entry] : int.MaxValue;

    private static WeightedGraph Triangle(List<EdgeList> lists, bool below, double[] excess, Team team)
    {
        var parts = new EdgeList[lists.Count];
        team.For(parts.Length, (list, _) =>
        {
            parts[list] = new EdgeList(lists[list].Count / 2);
            foreach (Edge entry in lists[list].Edges)
            {
                if (below ? entry.From > entry.To : entry.From < entry.To)
                {
                    parts[list].Add(entry.From, entry.To, entry.Weight);
                }
            }
        });
        return GraphAssembler.Assemble(parts, excess, team);
    }
}
