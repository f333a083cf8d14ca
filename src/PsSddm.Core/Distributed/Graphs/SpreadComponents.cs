using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>Finds components across processes by merging clusters until no edge is left, which takes few rounds whatever the diameter.</summary>
internal static class SpreadComponents
{
    /// <summary>For each row, ghosts too, the least id in its component.</summary>
    /// <param name="local">The components of this process's rows and ghosts, as far as its own edges show them.</param>
    public static long[] Label(SpreadGraph spread, Components local, Team team)
    {
        Garbage.Release();
        LocalRows rows = spread.Rows;

        // Where rows come in no local order, merging what each process sees would gain next to nothing.
        bool isLocal = rows.Peers.Sum(rows.Halo.Items.Length) <= rows.Owners.Total / 2;
        return Label(spread, isLocal ? LocalFirsts(rows, local) : Coarsening.Cluster(spread, -1, isWeighted: false, team), null, 0, team);
    }

    private static long[] LocalFirsts(LocalRows rows, Components local)
    {
        long[] firsts = new long[local.Count];
        for (int row = rows.End - 1; row >= rows.First; row--)
        {
            firsts[local.Of[row]] = rows.Id(row);
        }

        return rows.Each(row => firsts[local.Of[row]]);
    }

    /// <param name="least">Of the rows that each row here stands for. Null if it stands for itself.</param>
    private static long[] Label(SpreadGraph spread, long[] centres, long[]? least, int level, Team team)
    {
        (SpreadGraph coarse, Links links) = Coarsening.Contract(spread, centres, team);
        if (least is null)
        {
            // The centres and the largest messages have served, and this is where a process holds the most.
            PagePool.Trim();
            least = centres;
            for (int row = 0; row < least.Length; row++)
            {
                least[row] = spread.Rows.Id(row);
            }
        }

        long[] labels = new long[coarse.Rows.Count];
        Array.Fill(labels, long.MaxValue);
        links.Push<long>(least, labels, Math.Min);
        if (coarse.Peers.Any(coarse.Graph.EntryCount > 0))
        {
            labels = Label(coarse, Coarsening.Cluster(coarse, level, isWeighted: false, team), labels, level + 1, team);
        }

        links.Pull<long>(labels, least);
        spread.Rows.Halo.Fill<long>(least);
        return least;
    }
}
