using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

internal interface IEdgeTaker
{
    void Take(int row, int column, double weight);
}

/// <summary>Hands every edge but a self-loop to both its ends. A row gets its edges in the order of the lists, and on one thread at a time.</summary>
internal static class EdgeDealer
{
    /// <summary>Up to this many workers each read all the edges and pick out their own, which for two takes half the time of posting them.</summary>
    private const int MostPickingWorkers = 4;

    /// <summary>Edges that make such a worker worth its pass.</summary>
    private const int EdgesPerPicker = 1 << 15;

    /// <param name="offsets">The rows' shares of the work, if they are known.</param>
    public static void Deal<TTaker>(IReadOnlyList<EdgeList> lists, int rows, int[]? offsets, TTaker taker, Team team)
        where TTaker : struct, IEdgeTaker
    {
        int[] starts = [0, .. lists.Select(list => list.Count)];
        RowPartition.Accumulate(starts);
        int pickers = Math.Clamp(starts[^1] / EdgesPerPicker, 1, team.Size);
        if (pickers > MostPickingWorkers)
        {
            Mailboxes<HalfEdge>.Carry(starts[^1], (from, to, outbox) => Visit(lists, starts, from, to, new Poster(outbox), team), new Reader<TTaker>(taker), team);
            return;
        }

        int[] bounds = offsets is null ? [.. Enumerable.Range(0, pickers + 1).Select(part => (int)((long)rows * part / pickers))] : RowPartition.IntoParts(offsets, rows, pickers);
        team.ForRanges(bounds, (from, to, _) => Visit(lists, starts, 0, starts[^1], new Picker<TTaker>(from, to, taker), team));
    }

    /// <summary>The edges are numbered through all the lists.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Visit<TTaker>(IReadOnlyList<EdgeList> lists, int[] starts, int from, int to, TTaker taker, Team team)
        where TTaker : struct, IEdgeTaker
    {
        for (int list = RowPartition.RowOf(from, starts); from < to; from = starts[++list])
        {
            team.ThrowIfCancelled();
            foreach (Edge edge in lists[list].Edges[(from - starts[list])..(Math.Min(to, starts[list + 1]) - starts[list])])
            {
                if (edge.From != edge.To)
                {
                    taker.Take(edge.From, edge.To, edge.Weight);
                    taker.Take(edge.To, edge.From, edge.Weight);
                }
            }
        }
    }

    private readonly record struct HalfEdge(int Row, int Column, double Weight) : ILetter;

    private readonly struct Picker<TTaker>(int from, int to, TTaker taker) : IEdgeTaker
        where TTaker : struct, IEdgeTaker
    {
        [MethodImpl(Compile.Inline)]
        public void Take(int row, int column, double weight)
        {
            if ((uint)(row - from) < (uint)(to - from))
            {
                taker.Take(row, column, weight);
            }
        }
    }

    private readonly struct Poster(Mailboxes<HalfEdge>.Outbox outbox) : IEdgeTaker
    {
        [MethodImpl(Compile.Inline)]
        public void Take(int row, int column, double weight) => outbox.Send(new(row, column, weight));
    }

    private readonly struct Reader<TTaker>(TTaker taker) : IReader<HalfEdge>
        where TTaker : struct, IEdgeTaker
    {
        [MethodImpl(Compile.Hot)]
        public void Read(ReadOnlySpan<HalfEdge> letters)
        {
            foreach (HalfEdge edge in letters)
            {
                taker.Take(edge.Row, edge.Column, edge.Weight);
            }
        }
    }
}
