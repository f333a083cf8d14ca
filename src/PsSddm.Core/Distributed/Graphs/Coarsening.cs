using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>Merges connected clusters of about ten rows, whichever processes own them.</summary>
internal static class Coarsening
{
    /// <summary>One row in this many starts a cluster. More gives fewer levels, and rougher borders.</summary>
    private const ulong RowsPerSeed = 12;

    private const int GrowthSteps = 3;

    /// <summary>A row joins only through a tie of this share of its strongest, so that clusters do not leak along stray links.</summary>
    private const double StrongShare = 0.5;

    /// <summary>Each row's cluster, as the id of one of its rows; none for a row without edges.</summary>
    /// <param name="isWeighted">True for a <see cref="SpreadGraph.Pattern"/>, whose weights count ties. Otherwise all edges are alike.</param>
    public static long[] Cluster(SpreadGraph spread, int level, bool isWeighted, Team team)
    {
        (LocalRows rows, WeightedGraph graph) = spread;
        ulong Lot(int row) => KeyedRandom.Mix((ulong)rows.Id(row) + ((ulong)(level + 1) << 48));
        long[] centres = rows.Each(row => graph.Degree(row) > 0 && Lot(row) % RowsPerSeed == 0 ? rows.Id(row) : Links.None);

        // Two arrays take turns. With ghosts they are a process's largest, and code that has run once keeps every temporary alive.
        long[] spare = rows.Unset();
        for (int step = 0; step < GrowthSteps; step++)
        {
            Grow(spread, centres, spare, isWeighted, team);
            (centres, spare) = (spare, centres);
        }

        // Where no cluster has arrived, the rows with the least lots start more.
        bool IsLeast(int row)
        {
            foreach (int neighbour in graph.Neighbours(row))
            {
                if (centres[neighbour] == Links.None && Lot(neighbour) < Lot(row))
                {
                    return false;
                }
            }

            return graph.Degree(row) > 0;
        }

        Grow(spread, rows.Each(row => centres[row] == Links.None && IsLeast(row) ? rows.Id(row) : centres[row], spare), centres, isWeighted, team);
        return rows.Each(row => centres[row] == Links.None && graph.Degree(row) > 0 ? rows.Id(row) : centres[row], spare);
    }

    /// <summary>The graph of the clusters, each owned by the owner of its centre, and the links from their rows to them.</summary>
    public static (SpreadGraph Graph, Links Links) Contract(SpreadGraph pattern, long[] centres, Team team)
    {
        LocalRows rows = pattern.Rows;
        long[] numbers = new long[rows.Owners.Count], ids = rows.Unset();
        int count = Number(centres.AsSpan(rows.Own), rows.Owners.Start, numbers, 0);
        var owners = Ownership.Of(rows.Peers, count);
        Number(centres.AsSpan(rows.Own), rows.Owners.Start, numbers, owners.Start);
        Links.To(rows.Owners, centres.AsSpan(rows.Own), rows.First).Pull<long>(numbers, ids);
        rows.Halo.Fill<long>(ids);
        return pattern.MovedTo(ids, owners, team);
    }

    [MethodImpl(Compile.Hot)]
    private static int Number(ReadOnlySpan<long> centres, long firstId, long[] numbers, long firstNumber)
    {
        int count = 0;
        for (int place = 0; place < centres.Length; place++)
        {
            numbers[place] = firstNumber + count;
            count += centres[place] == firstId + place ? 1 : 0;
        }

        return count;
    }

    /// <summary>Each row without a cluster joins that of its strongest tie, if that is strong enough.</summary>
    private static void Grow(SpreadGraph spread, long[] centres, long[] grown, bool isWeighted, Team team)
    {
        WeightedGraph graph = spread.Graph;
        graph.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                (long centre, double best, double strongest) = (centres[row], 0, 0);
                for (int entry = graph.Offsets[row], end = centre == Links.None ? graph.Offsets[row + 1] : 0; entry < end; entry++)
                {
                    (long other, double weight) = (centres[graph.Columns[entry]], isWeighted ? graph.Weights[entry] : 1);
                    strongest = weight > strongest ? weight : strongest;
                    (centre, best) = other != Links.None && weight > best ? (other, weight) : (centre, best);
                }

                grown[row] = best >= StrongShare * strongest ? centre : Links.None;
            }
        });
        spread.Rows.Halo.Fill<long>(grown);
    }
}
