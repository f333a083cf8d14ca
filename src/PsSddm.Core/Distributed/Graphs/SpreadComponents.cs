using PsSddm.Graphs;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>Finds components across processes by merging clusters until no edge is left, which takes few rounds whatever the diameter.</summary>
internal static class SpreadComponents
{
    /// <summary>For each row, ghosts too, the least id in its component.</summary>
    /// <param name="local">The components of this process's rows and ghosts, as far as its own edges show them.</param>
    public static long[] Label(SpreadGraph spread, Components local, Team team)
    {
        LocalRows rows = spread.Rows;
        long[] firsts = new long[local.Count];
        for (int row = rows.End - 1; row >= rows.First; row--)
        {
            firsts[local.Of[row]] = rows.Id(row);
        }

        long[] centres = rows.Each(row => firsts[local.Of[row]]);
        return Label(spread.Pattern(), centres, centres, 0, team);
    }

    /// <param name="least">Of the rows that each row here stands for.</param>
    private static long[] Label(SpreadGraph pattern, long[] centres, long[] least, int level, Team team)
    {
        (SpreadGraph coarse, Links links) = Coarsening.Contract(pattern, centres, team);
        long[] labels = new long[coarse.Rows.Count];
        Array.Fill(labels, long.MaxValue);
        links.Push<long>(least, labels, Math.Min);
        if (coarse.Peers.Any(coarse.Graph.EntryCount > 0))
        {
            labels = Label(coarse, Coarsening.Cluster(coarse, level, team), labels, level + 1, team);
        }

        links.Pull<long>(labels, least);
        pattern.Rows.Halo.Fill<long>(least);
        return least;
    }
}
