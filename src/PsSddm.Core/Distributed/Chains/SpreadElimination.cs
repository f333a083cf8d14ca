using System.Runtime.CompilerServices;
using PsSddm.Distributed.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Elimination;
using PsSddm.Levels;
using PsSddm.Levels.Elimination;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Distributed.Chains;

/// <summary>
/// One sampled elimination across all processes, in rounds. In a round, each process holds back one end of every edge
/// to another, and eliminates its other rows as one machine would. What is left is shared out anew, among fewer
/// processes as it shrinks. Nothing is dropped at a border, so the chain is as good for any number of processes.
/// </summary>
internal sealed class SpreadElimination
{
    /// <summary>Later rounds give a process this share of the first round's work. More means fewer rounds, and more memory and idling.</summary>
    private const double LaterShare = 0.5;

    /// <summary>A round leaves this share of its free rows, which are by then the densest, to the next. More takes fewer iterations, and more rounds.</summary>
    private const double LeftOver = 0.3;

    /// <summary>A row on a border with this many times the mean degree waits for its neighbours, as it would on one machine.</summary>
    private const double HubDegree = 1.3;

    /// <summary>A round samples densely only if it has at most this share of the entries of the one before.</summary>
    private const double Shrinking = 0.7;

    private readonly Peers _peers;
    private readonly Team _team;
    private readonly double _scale, _laterWork;
    private readonly long _firstEntries, _firstRows;
    private readonly int _density;
    private double _lastEntries = double.PositiveInfinity;
    private int _round, _parts;

    private SpreadElimination(SpreadGraph first, double scale, int density, int leastShare, Team team)
    {
        (_peers, _team, _scale, _density, _parts) = (first.Peers, team, scale, density, first.Peers.Count);
        (_firstEntries, _firstRows) = (_peers.Sum(first.Graph.EntryCount), first.Rows.Owners.Total);
        _laterWork = Math.Max(leastShare, LaterShare * (_firstEntries + (SpreadGraph.Work(0) * _firstRows)) / _peers.Count);
    }

    /// <summary>Not in a chain to fall back on.</summary>
    private bool MayThin => _density == 1;

    private int Seed => (int)new KeyedRandom(KeyedRandom.DefaultSeed, _round, _peers.Rank).NextBits();

    /// <param name="density">As for <see cref="EliminationBuilder"/>.</param>
    /// <param name="leastShare">See <see cref="SpreadChainBuilder.LeastShare"/>.</param>
    public static ChainStage Build(SpreadGraph first, double scale, int density, int leastShare, Team team)
    {
        var builder = new SpreadElimination(first, scale, density, leastShare, team);
        SpreadGraph? graph = first;
        ChainStage stage = builder.AddRound(ref graph, out HandOverStage? last);
        while (last is { } open)
        {
            open.Next = builder.AddRound(ref graph, out last);
        }

        return stage;
    }

    /// <param name="graph">It is replaced by the next round's, and let go as early as can be.</param>
    /// <param name="handOver">Null after the last round.</param>
    private ChainStage AddRound(ref SpreadGraph? graph, out HandOverStage? handOver)
    {
        LocalRows rows = graph!.Rows;
        long entries = _peers.Sum(graph.Graph.EntryCount);
        _team.Verbose(Invariant($"Round {++_round} of elimination: {rows.Owners.Total:N0} rows and {entries / 2:N0} edges on {_parts} of {_peers.Count} processes."));
        if (!rows.AnyGhosts())
        {
            handOver = null;
            return EliminationBuilder.Build(graph.Graph, _scale, Seed, _team, _density, mayThin: MayThin);
        }

        bool[] isHeld = Hold(graph, HubDegree * entries / rows.Owners.Total);
        WeightedGraph part = Part(graph, isHeld);
        graph = null;
        Garbage.Release();

        // Edges that have merged draw afresh, so with more than one draw each the graph could grow round after round.
        SamplingRule rule = EliminationBuilder.Rule(_firstEntries, _firstRows, _density);
        (rule, _lastEntries) = (entries <= Shrinking * _lastEntries ? rule : rule with { Split = 1 }, entries);
        int held = isHeld.AsSpan().Count(true), leftOver = (int)(LeftOver * Math.Min(held, isHeld.Length - held));
        (HandOverStage next, int[] remaining, WeightedGraph? remainder) = (new(), [], null);
        ChainStage stage = EliminationBuilder.BuildAround(part, isHeld, leftOver, _scale, Seed, rule, MayThin, _team, (itsRows, itsGraph) =>
        {
            (remaining, remainder) = (itsRows, itsGraph);
            return next;
        });

        (long[] ids, Ownership owners) = ShareOut(rows, remaining, remainder!);
        var links = Links.To(owners, ids);
        graph = SpreadGraph.Assemble(remainder!, ids, links, owners, _team);
        (next.Links, next.RowCount, handOver) = (links.WithTargetsFrom(graph.Rows.First), graph.Rows.Count, next);
        return stage;
    }

    /// <summary>Chooses the rows to hold back: all ghosts, hubs on a border, and of any other edge between processes the end whose process drew the lower lot.</summary>
    [MethodImpl(Compile.Hot)]
    private bool[] Hold(SpreadGraph spread, double hubDegree)
    {
        (LocalRows rows, WeightedGraph graph) = spread;
        ulong lot = new KeyedRandom(0, _round, 0).NextBits();
        ulong[] claims = new ulong[rows.Count];
        ulong claim = (KeyedRandom.Mix(lot + (ulong)_peers.Rank) << 32) | (uint)(_peers.Rank + 1);
        for (int row = rows.First; row < rows.End; row++)
        {
            claims[row] = graph.Degree(row) > hubDegree ? 0 : claim;
        }

        rows.Halo.Fill<ulong>(claims);
        bool[] isHeld = new bool[rows.Count];
        for (int row = rows.First; row < rows.End; row++)
        {
            foreach (int column in IsOnBorder(spread, row) ? graph.Neighbours(row) : [])
            {
                isHeld[row] |= !rows.Owns(column) && claims[column] >= claims[row];
            }
        }

        rows.Halo.Fill<bool>(isHeld);
        return isHeld;
    }

    /// <summary>Columns ascend, so any ghosts are at the ends of a row.</summary>
    [MethodImpl(Compile.Inline)]
    private static bool IsOnBorder(SpreadGraph spread, int row) => spread.Graph.Neighbours(row) is [var first, ..] all && !(spread.Rows.Owns(first) && spread.Rows.Owns(all[^1]));

    /// <summary>
    /// This process's term of the matrix, a graph with both ends of each edge. An edge between processes goes to the one
    /// that will eliminate an end, or else to the first. Afterwards all ghosts count as held.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static WeightedGraph Part(SpreadGraph spread, bool[] isHeld)
    {
        (LocalRows rows, WeightedGraph graph) = spread;
        bool Keeps(int row, int column) => rows.Owns(column) || !isHeld[row] || (isHeld[column] && row < column);
        int[] offsets = new int[rows.Count + 1];
        for (int row = rows.First; row < rows.End; row++)
        {
            offsets[row + 1] = graph.Degree(row);
            foreach (int column in IsOnBorder(spread, row) ? graph.Neighbours(row) : [])
            {
                (int changed, int by) = !Keeps(row, column) ? (row, -1) : (column, rows.Owns(column) ? 0 : 1);
                offsets[changed + 1] += by;
            }
        }

        RowPartition.Accumulate(offsets);
        (int[] ends, int[] columns, double[] weights) = ([.. offsets], LargeArrays.Uninitialized<int>(offsets[^1]), LargeArrays.Uninitialized<double>(offsets[^1]));
        for (int row = rows.First; row < rows.End; row++)
        {
            for (int entry = graph.Offsets[row], at = offsets[row], end = graph.Offsets[row + 1]; entry < end; entry++)
            {
                (int column, double weight) = (graph.Columns[entry], graph.Weights[entry]);
                if (Keeps(row, column))
                {
                    (columns[at], weights[at]) = (column, weight);
                    at++;
                    if (!rows.Owns(column))
                    {
                        (columns[ends[column]], weights[ends[column]]) = (row, weight);
                        ends[column]++;
                    }
                }
            }
        }

        isHeld.AsSpan(..rows.First).Fill(true);
        isHeld.AsSpan(rows.End..).Fill(true);
        return new(offsets, columns, weights, graph.Excess);
    }

    /// <summary>Numbers the remaining rows, in their order, and cuts them into runs for the next round's processes.</summary>
    /// <returns>The new id of each row of the remainder. A ghost that its owner has eliminated has none, and no edges here.</returns>
    private (long[] Ids, Ownership Owners) ShareOut(LocalRows rows, int[] remaining, WeightedGraph remainder)
    {
        int[] degrees = new int[rows.Count], own = Array.FindAll(remaining, rows.Owns);
        for (int place = 0; place < remaining.Length; place++)
        {
            degrees[remaining[place]] = remainder.Degree(place);
        }

        rows.Halo.Push<int>(degrees, degrees, (first, second) => first + second);
        double[] work = Array.ConvertAll(own, row => SpreadGraph.Work(degrees[row]));
        _parts = (int)Math.Clamp(Math.Ceiling(_peers.Sum(work.Sum()) / _laterWork), 1, _peers.Count);
        long[] ids = rows.Unset();
        long id = Ownership.Of(_peers, own.Length).Start;
        Array.ForEach(own, row => ids[row] = id++);
        rows.Halo.Fill<long>(ids);
        return (Array.ConvertAll(remaining, row => ids[row]), Ownership.Balanced(_peers, work, _parts, _round));
    }
}
