using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>One process's part of a graph. Its own rows are complete; a ghost has no entries and no excess.</summary>
internal sealed record SpreadGraph(LocalRows Rows, WeightedGraph Graph)
{
    private const int RowsPerTask = 1 << 13;

    public Peers Peers => Rows.Peers;

    /// <summary>Empties the ghosts of a graph in which they have their edges to the own rows.</summary>
    public static SpreadGraph Of(LocalRows rows, WeightedGraph graph)
    {
        Garbage.Collect();
        (int first, int end) = (graph.Offsets[rows.First], graph.Offsets[rows.End]);
        return new(rows, end - first == graph.EntryCount ? graph
            : new(Array.ConvertAll(graph.Offsets, offset => Math.Clamp(offset, first, end) - first), graph.Columns[first..end], graph.Weights[first..end], graph.Excess));
    }

    /// <summary>Sends each linked row of a graph to its target. Rows with one target add up, less the edges between them.</summary>
    /// <param name="ids">Each row's id in the new graph. Edges to a row that has none are dropped.</param>
    public static SpreadGraph Assemble(WeightedGraph source, long[] ids, Links links, Ownership owners, Team team)
    {
        Garbage.Release();
        using Workspace buffers = Links.Buffers();
        Span<Head> arrivals = buffers.Take<Head>(links.Targets.Length).Span;
        int[] sentOffsets;
        using (Workspace outbox = Links.Buffers())
        {
            Slab<Head> heads = outbox.Take<Head>(links.Items.Length);
            team.ForRanges(heads.Length, RowsPerTask, (from, to, _) => Measure(source, ids, links.Items.AsSpan(from..to), heads.Span[from..to]));
            owners.Peers.Exchange(heads.Span, links.Outward, arrivals, links.Inward);
            sentOffsets = Offsets(heads.Span);
        }

        int[] arrivedOffsets = Offsets(arrivals);
        Slab<FarEdge> received = buffers.Take<FarEdge>(arrivedOffsets[^1]);
        using (Workspace outbox = Links.Buffers())
        {
            Slab<FarEdge> sent = outbox.Take<FarEdge>(sentOffsets[^1]);
            team.ForRanges(links.Items.Length, RowsPerTask, (from, to, _) => Pack(source, ids, links.Items.AsSpan(from..to), sent.Span[sentOffsets[from]..]));
            owners.Peers.Exchange(sent.Span, OfEntries(links.Outward, sentOffsets), received.Span, OfEntries(links.Inward, arrivedOffsets));
        }

        SpreadGraph unmerged = Unpack(arrivals, links.Targets, received.Span, owners);
        buffers.Dispose();
        return unmerged with { Graph = GraphAssembler.Merge(unmerged.Graph, team) };
    }

    /// <summary>The graph that results when each own row goes to its new id, and the links that took it there.</summary>
    /// <param name="ids">For ghosts too.</param>
    public (SpreadGraph Graph, Links Links) MovedTo(long[] ids, Ownership owners, Team team)
    {
        var links = Links.To(owners, ids.AsSpan(Rows.Own), Rows.First);
        SpreadGraph moved = Assemble(Graph, ids, links, owners, team);
        return (moved, links.WithTargetsFrom(moved.Rows.First));
    }

    /// <summary>The edges alone, each of weight 1. A row's excess is the work that it makes, so that contraction adds that up too.</summary>
    [MethodImpl(Compile.Hot)]
    public SpreadGraph Pattern()
    {
        (double[] ones, double[] work) = (LargeArrays.Uninitialized<double>(Graph.EntryCount), new double[Rows.Count]);
        Array.Fill(ones, 1);
        for (int row = Rows.First; row < Rows.End; row++)
        {
            work[row] = Work(Graph.Degree(row));
        }

        return this with { Graph = new(Graph.Offsets, Graph.Columns, ones, work) };
    }

    /// <summary>What a row costs, in entries.</summary>
    public static double Work(int degree) => degree + 2;

    [MethodImpl(Compile.Inline)]
    private static bool Survives(long id, long neighbour) => neighbour != Links.None & neighbour != id;

    [MethodImpl(Compile.Hot)]
    private static void Measure(WeightedGraph source, long[] ids, ReadOnlySpan<int> rows, Span<Head> heads)
    {
        for (int at = 0; at < rows.Length; at++)
        {
            int row = rows[at], degree = 0;
            foreach (int column in source.Neighbours(row))
            {
                degree += Survives(ids[row], ids[column]) ? 1 : 0;
            }

            heads[at] = new(degree, source.Excess[row]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static int[] Offsets(ReadOnlySpan<Head> heads)
    {
        int[] offsets = new int[heads.Length + 1];
        for (int at = 0; at + 1 < offsets.Length; at++)
        {
            offsets[at + 1] = heads[at].Degree;
        }

        RowPartition.Accumulate(offsets);
        return offsets;
    }

    private static Route OfEntries(Route ofRows, int[] offsets) => ofRows with { Offsets = Array.ConvertAll(ofRows.Offsets, row => offsets[row]) };

    [MethodImpl(Compile.Hot)]
    private static void Pack(WeightedGraph source, long[] ids, ReadOnlySpan<int> rows, Span<FarEdge> sent)
    {
        int at = 0;
        foreach (int row in rows)
        {
            for (int entry = source.Offsets[row]; entry < source.Offsets[row + 1]; entry++)
            {
                if (ids[source.Columns[entry]] is var neighbour && Survives(ids[row], neighbour))
                {
                    sent[at++] = new(neighbour, source.Weights[entry]);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static SpreadGraph Unpack(ReadOnlySpan<Head> heads, int[] targets, Span<FarEdge> edges, Ownership owners)
    {
        var draft = new DraftRows(owners);
        foreach (ref FarEdge edge in edges)
        {
            edge = edge with { To = draft.Number(edge.To) };
        }

        (LocalRows rows, int[] rowOfNumber) = draft.Finish();
        Garbage.Collect();
        (int[] offsets, double[] excess) = (new int[rows.Count + 1], new double[rows.Count]);
        for (int at = 0; at < heads.Length; at++)
        {
            offsets[rows.First + targets[at] + 1] += heads[at].Degree;
            excess[rows.First + targets[at]] += heads[at].Excess;
        }

        RowPartition.Accumulate(offsets);
        (int[] ends, int[] columns, double[] weights) = (offsets[rows.Own], LargeArrays.Uninitialized<int>(edges.Length), LargeArrays.Uninitialized<double>(edges.Length));
        for (int at = 0; at < heads.Length; edges = edges[heads[at++].Degree..])
        {
            int entry = ends[targets[at]];
            foreach (FarEdge edge in edges[..heads[at].Degree])
            {
                (columns[entry], weights[entry]) = (rowOfNumber[edge.To], edge.Weight);
                entry++;
            }

            ends[targets[at]] = entry;
        }

        return new(rows, new(offsets, columns, weights, excess));
    }

    private readonly record struct Head(int Degree, double Excess);

    private readonly record struct FarEdge(long To, double Weight);
}
