using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Distributed.Graphs;

/// <summary>
/// New ids and owners for a graph's rows. Clusters are merged until one process can order them by bisection; on the
/// way back, each level's rows take the order of their clusters, and those on a border side with their neighbours.
/// </summary>
/// <param name="Ids">For ghosts too.</param>
internal sealed record Partition(long[] Ids, Ownership Owners)
{
    /// <summary>With more entries than this between processes, or between rows far apart, the order is not local.</summary>
    private const double MostFarShare = 0.15, FarApart = 1.0 / 16;

    /// <summary>A new order must leave at most this share of those entries. None does on an expander.</summary>
    private const double WorthMoving = 0.8;

    /// <summary>No process keeps more than this times the mean work, or takes more than that times the mean rows to sort.</summary>
    private const double MostImbalance = 1.25, MostCrowding = 3;

    /// <summary>Merging ends at this many clusters a process, or when a level keeps that share of the entries.</summary>
    private const double ClustersPerProcess = 256, Stalled = 0.75;

    /// <summary>Bisection follows only ties of this share of the strongest at one of their ends.</summary>
    private const double StrongShare = 0.2;

    /// <summary>A partition that is better than the present one, or null.</summary>
    public static Partition? Improve(SpreadGraph spread, Team team)
    {
        (LocalRows rows, Peers peers) = (spread.Rows, spread.Peers);
        double far = FarShare(spread, null);
        if (far > MostFarShare && rows.Owners.Total > ClustersPerProcess * peers.Count)
        {
            team.Progress("Partitioning", 0);
            Partition? found = Coarsened(spread.Pattern(), 0, peers.Sum(spread.Graph.EntryCount) / peers.Count, team);
            if (found is not null && FarShare(spread, found) is var left && left < WorthMoving * far)
            {
                team.Verbose(Invariant($"The rows are in no local order: partitioning them anew takes the edges between processes or far rows from {far:0%} to {left:0%}."));
                return found;
            }
        }

        double work = spread.Graph.EntryCount + (SpreadGraph.Work(0) * rows.Owners.Count);
        if (peers.Largest(work) * peers.Count <= MostImbalance * peers.Sum(work))
        {
            return null;
        }

        team.Verbose("The processes have unequal work: moving the borders between them.");
        return InPlace(spread.Pattern(), peers.Count);
    }

    /// <summary>The present order, in runs of equal work.</summary>
    private static Partition InPlace(SpreadGraph pattern, int parts) =>
        new(pattern.Rows.Each(pattern.Rows.Id), Ownership.Balanced(pattern.Peers, pattern.Graph.Excess.AsSpan(pattern.Rows.Own), parts));

    [MethodImpl(Compile.Hot)]
    private static double FarShare(SpreadGraph spread, Partition? partition)
    {
        (LocalRows rows, WeightedGraph graph) = spread;
        Ownership owners = partition?.Owners ?? rows.Owners;
        (long far, long seen, double reach) = (0, 0, FarApart * owners.Total);

        // An odd step keeps clear of the strides of grids.
        for (int row = rows.First, step = (rows.Owners.Count >> 12) | 1; row < rows.End; row += step)
        {
            long id = partition?.Ids[row] ?? rows.Id(row);
            foreach (int column in graph.Neighbours(row))
            {
                long other = partition?.Ids[column] ?? rows.Id(column);
                (far, seen) = (far + (Math.Abs(other - id) > reach || owners.OwnerOf(other) != owners.OwnerOf(id) ? step : 0), seen + step);
            }
        }

        return (double)spread.Peers.Sum(far) / Math.Max(1, spread.Peers.Sum(seen));
    }

    /// <param name="mostGathered">The entries that one process may be given to order.</param>
    /// <returns>Null if a cluster grows too large for one process, as around a hub.</returns>
    private static Partition? Coarsened(SpreadGraph pattern, int level, long mostGathered, Team team)
    {
        Peers peers = pattern.Peers;
        (SpreadGraph coarse, Links links) = Coarsening.Contract(pattern, Coarsening.Cluster(pattern, level, isWeighted: true, team), team);
        long entries = peers.Sum(coarse.Graph.EntryCount);
        bool goesOn = coarse.Rows.Owners.Total > ClustersPerProcess * peers.Count && entries < Stalled * peers.Sum(pattern.Graph.EntryCount);
        Partition? above = goesOn ? Coarsened(coarse, level + 1, mostGathered, team) : entries <= mostGathered ? Gathered(coarse, team) : InPlace(coarse, peers.Count);
        if (above is null)
        {
            return null;
        }

        long[] keys = pattern.Rows.Unset();
        links.Pull<long>(above.Ids, keys);
        pattern.Rows.Halo.Fill<long>(keys);
        long[] spare = pattern.Rows.Unset();
        Smooth(pattern, keys, spare, above.Owners, 0, team);
        Smooth(pattern, spare, keys, above.Owners, 1, team);
        return Sorted(pattern, keys, above.Owners);
    }

    private static Partition Gathered(SpreadGraph pattern, Team team)
    {
        (LocalRows rows, Peers peers) = (pattern.Rows, pattern.Peers);
        Partition onFirst = InPlace(pattern, 1);
        (SpreadGraph whole, Links links) = pattern.MovedTo(onFirst.Ids, onFirst.Owners, team);
        int[] order = whole.Rows.Owners.Count == 0 ? [] : Bisected(Subgraph.Of(whole.Graph, new Strong(whole.Graph), team), peers.Count, team);
        long[] ids = rows.Unset();
        links.Pull<long>(Array.ConvertAll(RowOrder.Inverse(order, team), place => (long)place), ids);
        return new(ids, Ownership.Balanced(peers, Array.ConvertAll(order, row => whole.Graph.Excess[row]), peers.Count));
    }

    /// <summary>An order in which each of so many equal runs is compact: breadth first from a far row, and then the same in each half.</summary>
    private static int[] Bisected(WeightedGraph graph, int parts, Team team)
    {
        int[] reversed = [.. Enumerable.Reverse(RowOrder.BreadthFirst(graph, team))];
        int[] order = Array.ConvertAll(RowOrder.BreadthFirst(RowOrder.Apply(graph, reversed, team), team), row => reversed[row]);
        if (parts == 1 || order.Length < parts)
        {
            return order;
        }

        int cut = (int)((long)order.Length * (parts / 2) / parts);
        int[] Half(int[] rows, int itsParts) => Array.ConvertAll(Bisected(Subgraph.Induced(graph, rows, team), itsParts, team), row => rows[row]);
        return [.. Half([.. order[..cut].Order()], parts / 2), .. Half([.. order[cut..].Order()], parts - (parts / 2))];
    }

    /// <summary>Every other row moves to the process that has most of its ties, if one has, and takes the key of a neighbour there.</summary>
    private static void Smooth(SpreadGraph pattern, long[] keys, long[] smoothed, Ownership owners, int parity, Team team)
    {
        WeightedGraph graph = pattern.Graph;
        graph.ForChunks(team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                // Boyer and Moore's vote, in which the present process starts a little ahead.
                (long key, int leader, double lead) = (keys[row], owners.OwnerOf(keys[row]), 0.5);
                for (int entry = graph.Offsets[row], end = (row & 1) == parity ? graph.Offsets[row + 1] : 0; entry < end; entry++)
                {
                    long other = keys[graph.Columns[entry]];
                    int owner = owners.OwnerOf(other);
                    lead += owner == leader ? graph.Weights[entry] : -graph.Weights[entry];
                    (key, leader, lead) = lead < 0 ? (other, owner, -lead) : (key, leader, lead);
                }

                smoothed[row] = lead > 1 && leader != owners.OwnerOf(keys[row]) ? key : keys[row];
            }
        });
        pattern.Rows.Halo.Fill<long>(smoothed);
    }

    /// <summary>The rows in the order of their keys, which are ids of clusters. A row without one stays with its process.</summary>
    [MethodImpl(Compile.Hot)]
    private static Partition? Sorted(SpreadGraph pattern, long[] keys, Ownership clusters)
    {
        (LocalRows rows, Peers peers) = (pattern.Rows, pattern.Peers);
        int[] counts = new int[peers.Count];
        List<int> lone = [];
        for (int row = rows.First; row < rows.End; row++)
        {
            counts[keys[row] == Links.None ? peers.Rank : clusters.OwnerOf(keys[row])]++;
            if (keys[row] == Links.None)
            {
                lone.Add(row);
            }
        }

        long arriving = peers.Transpose(counts).Sum(count => (long)count);
        if (peers.Any(arriving > (MostCrowding * rows.Owners.Total / peers.Count) + ClustersPerProcess))
        {
            return null;
        }

        long firstId = Ownership.Of(peers, arriving).Start;
        var links = Links.To(clusters, keys.AsSpan(rows.Own), rows.First);
        int[] cursors = new int[clusters.Count + 1];
        foreach (int cluster in links.Targets)
        {
            cursors[cluster + 1]++;
        }

        RowPartition.Accumulate(cursors);
        links = links.Renumbered(null, cluster => cursors[cluster]++);
        (long[] ids, long[] given, double[] work) = (rows.Unset(), LargeArrays.Uninitialized<long>((int)arriving), new double[arriving]);
        for (int place = 0; place < given.Length; place++)
        {
            given[place] = firstId + place;
        }

        links.Pull<long>(given, ids);
        links.Push<double>(pattern.Graph.Excess, work, (_, value) => value);
        for (int k = 0; k < lone.Count; k++)
        {
            (ids[lone[k]], work[links.Targets.Length + k]) = (given[links.Targets.Length + k], pattern.Graph.Excess[lone[k]]);
        }

        rows.Halo.Fill<long>(ids);
        return new(ids, Ownership.Balanced(peers, work, peers.Count));
    }

    private readonly struct Strong(WeightedGraph graph) : IEdgeFilter
    {
        private readonly double[] _strongest = [.. Enumerable.Range(0, graph.RowCount).Select(row => Extremes.LargestSize(graph.WeightsOf(row)))];

        public bool Keeps(int row, int column, double weight) => weight >= StrongShare * Math.Min(_strongest[row], _strongest[column]);
    }
}
