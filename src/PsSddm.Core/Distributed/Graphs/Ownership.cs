using System.Runtime.CompilerServices;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>Which process owns each row. A row's id counts through all processes, and each owns one run of ids, which may be empty.</summary>
internal sealed class Ownership
{
    private readonly long[] _starts;

    private Ownership(Peers peers, long[] starts)
    {
        for (int rank = 0; rank < peers.Count; rank++)
        {
            InputLimits.Require(starts[rank + 1] - starts[rank], InputLimits.Rows, "rows for one process");
        }

        (Peers, _starts, Start, Count) = (peers, starts, starts[peers.Rank], (int)(starts[peers.Rank + 1] - starts[peers.Rank]));
    }

    public Peers Peers { get; }

    /// <summary>This process's first id.</summary>
    public long Start { get; }

    /// <summary>This process's rows.</summary>
    public int Count { get; }

    public long Total => _starts[^1];

    public static Ownership Even(Peers peers, long rows) => new(peers, [.. Enumerable.Range(0, peers.Count + 1).Select(rank => (long)((Int128)rows * rank / peers.Count))]);

    /// <summary>Each process owns as many as it says.</summary>
    public static Ownership Of(Peers peers, long count)
    {
        long[] starts = [0, .. peers.Gather(count)];
        for (int rank = 0; rank < peers.Count; rank++)
        {
            starts[rank + 1] += starts[rank];
        }

        return new(peers, starts);
    }

    /// <summary>Cuts the rows of all processes, in their order, into runs of about equal work.</summary>
    /// <param name="work">Of each of this process's rows; positive.</param>
    /// <param name="parts">The processes that get any. They are evenly spaced, and <paramref name="turn"/> varies which they are.</param>
    [MethodImpl(Compile.Hot)]
    public static Ownership Balanced(Peers peers, ReadOnlySpan<double> work, int parts, int turn = 0)
    {
        double own = 0;
        foreach (double row in work)
        {
            own += row;
        }

        double[] totals = peers.Gather(own);
        double before = totals[..peers.Rank].Sum(), perPart = totals.Sum() / parts;
        int[] counts = new int[peers.Count];
        foreach (double row in work)
        {
            long part = Math.Min(parts - 1, (long)((before + (row / 2)) / perPart));
            counts[(part * peers.Count / parts) + (turn % (peers.Count / parts))]++;
            before += row;
        }

        return Of(peers, peers.Transpose(counts).Sum(count => (long)count));
    }

    [MethodImpl(Compile.Inline)]
    public bool Owns(long id) => (ulong)(id - Start) < (ulong)Count;

    [MethodImpl(Compile.Inline)]
    public int OwnerOf(long id)
    {
        int rank = 0;
        for (int count = _starts.Length - 1; count > 1; count -= count >> 1)
        {
            rank += (count >> 1) & -(_starts[rank + (count >> 1)] <= id ? 1 : 0);
        }

        return rank;
    }

    /// <summary>A row's place among those of its owner.</summary>
    [MethodImpl(Compile.Inline)]
    public int PlaceOf(long id, int owner) => (int)(id - _starts[owner]);
}
