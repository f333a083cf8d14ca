using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Runtime;

namespace PsSddm.Sampling;

/// <summary>
/// Theorem 6.1 (Spielman and Teng, arXiv 0808.4134). Inside a piece of high conductance, 1/d_u + 1/d_v bounds the
/// resistance between any two rows up to a constant, so leverages need no solver. Each round cuts the heaviest class
/// of the remaining edges into such pieces and settles every edge inside one; the cut edges wait for a later round.
/// </summary>
internal static class PartitionSparsifier
{
    /// <summary>The spread of weights in a class. Conductance is weighted, so any is valid: wider means fewer rounds, with more cuts in each.</summary>
    private const double ClassRatio = 1024;

    /// <param name="oversampling">The least at which the leverages will be sampled. Pieces that it would keep whole are not cut.</param>
    public static double[] Leverages(Edge[] edges, int rows, double oversampling, int seed, Team team)
    {
        double[] leverages = new double[edges.Length];
        int[] pending = [.. Enumerable.Range(0, edges.Length)];
        var heaviest = new EdgeList(edges.Length);
        double[] noExcess = new double[rows];
        for (int round = 0, count = edges.Length; count > 0; round++)
        {
            team.Progress("Partitioning the graph", 1 - ((double)count / edges.Length));
            double lightest = TakeHeaviestClass(edges, pending.AsSpan(0, count), heaviest);
            var pieces = new Decomposition(GraphAssembler.Assemble(heaviest, noExcess, team), oversampling, KeyedRandom.Mix((ulong)seed) + (ulong)round, team);
            count = Settle(edges, pending.AsSpan(0, count), pieces, lightest, leverages);
        }

        return leverages;
    }

    /// <returns>The least weight that belongs to it.</returns>
    [MethodImpl(Compile.Hot)]
    private static double TakeHeaviestClass(Edge[] edges, ReadOnlySpan<int> pending, EdgeList heaviest)
    {
        double lightest = 0;
        foreach (int index in pending)
        {
            lightest = edges[index].Weight > lightest ? edges[index].Weight : lightest;
        }

        lightest /= ClassRatio;
        heaviest.Clear();
        foreach (int index in pending)
        {
            if (edges[index].Weight >= lightest)
            {
                heaviest.Add(edges[index].From, edges[index].To, edges[index].Weight);
            }
        }

        return lightest;
    }

    /// <summary>Moves the edges that still wait to the front, and counts them.</summary>
    [MethodImpl(Compile.Hot)]
    private static int Settle(Edge[] edges, Span<int> pending, Decomposition pieces, double lightest, double[] leverages)
    {
        int waiting = 0;
        foreach (int index in pending)
        {
            (int from, int to, double weight) = edges[index];
            bool inside = pieces.PieceOf[from] == pieces.PieceOf[to];
            if (inside && pieces.InnerDegrees[from] > 0)
            {
                // This takes in lighter classes too, where Spielman and Teng contract the heavier ones.
                leverages[index] = (weight / pieces.InnerDegrees[from]) + (weight / pieces.InnerDegrees[to]);
            }
            else if (inside && weight >= lightest)
            {
                leverages[index] = 1;
            }
            else
            {
                pending[waiting++] = index;
            }
        }

        return waiting;
    }
}
