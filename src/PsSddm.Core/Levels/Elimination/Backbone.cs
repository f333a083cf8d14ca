using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Elimination;
using PsSddm.Runtime;

namespace PsSddm.Levels.Elimination;

/// <summary>
/// The largest component of a graph's heaviest edges. Where weights span decades, most other edges carry next to
/// nothing, since their ends are also tied through the backbone by far heavier paths, yet they cause most of an
/// elimination's work. Those may be sampled. Every edge of the paths is kept, so no cluster loses its ties.
/// </summary>
internal static class Backbone
{
    /// <summary>The heavy edges give this mean degree. Above 2, they have cycles, and so are more than a long tree.</summary>
    private const double HeavyDegree = 2.2;

    /// <summary>A row's floor is this share of the lightest edge on its path. Higher keeps fewer edges, and gives more noise.</summary>
    private const double FloorShare = 0.5;

    /// <summary>The search must promise to drop this share of the edges, in a graph of this many entries.</summary>
    private const double LeastDropped = 0.15, LeastEntries = 1 << 16;

    /// <summary>A depth is a quarter of an octave below the heavy edges, which is this bit of a double.</summary>
    private const int DepthBit = 50;

    private const byte Unreached = byte.MaxValue;
    private const int Samples = 1024;

    /// <summary>Whether the weights are spread enough for <see cref="Thin"/> to try.</summary>
    public static bool MayThin(WeightedGraph graph) => LeastHeavyWeight(graph) is not null;

    /// <summary>Null if it would gain little.</summary>
    public static Thinning? Thin(WeightedGraph graph, int seed, Team team)
    {
        if (LeastHeavyWeight(graph) is not { } heavy)
        {
            return null;
        }

        DisjointSets sets = DisjointSets.Of(graph, heavy, team);
        int root = LargestSet(sets, graph.RowCount);
        byte[] depths = LargeArrays.Uninitialized<byte>(graph.RowCount);
        team.ForRanges(graph.RowCount, RowPartition.RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                depths[row] = (byte)(Unreached & -(sets.Find(row) != root ? 1 : 0));
            }
        });
        graph.ForChunks(team, (from, to, _) => Attach(graph, heavy, depths, from, to));

        double[] floors = new double[Unreached + 1];
        for (long depth = 0; depth < Unreached; depth++)
        {
            floors[depth] = FloorShare * BitConverter.Int64BitsToDouble(Math.Max(0, BitConverter.DoubleToInt64Bits(heavy) - (depth << DepthBit)));
        }

        team.Verbose("The weights span decades: sampling the light edges that heavy paths bypass.");
        return new(depths, floors, seed);
    }

    [MethodImpl(Compile.Hot)]
    private static double? LeastHeavyWeight(WeightedGraph graph)
    {
        double heavyShare = HeavyDegree * graph.RowCount / graph.EntryCount;
        if (graph.EntryCount < LeastEntries || heavyShare >= 1 || graph.Lightest >= FloorShare * graph.Heaviest)
        {
            return null;
        }

        var random = new KeyedRandom(0, 1, 0);
        double[] weights = new double[Samples];
        foreach (ref double weight in weights.AsSpan())
        {
            weight = graph.Weights[random.NextInt(graph.EntryCount)];
        }

        Array.Sort(weights);
        double heavy = weights[Samples - 1 - (int)(heavyShare * Samples)], dropped = 0;
        foreach (double weight in weights)
        {
            dropped += Math.Max(0, 1 - (weight / (FloorShare * heavy)));
        }

        return dropped >= LeastDropped * Samples ? heavy : null;
    }

    /// <summary>By a vote of some rows.</summary>
    [MethodImpl(Compile.Hot)]
    private static int LargestSet(DisjointSets sets, int rows)
    {
        var random = new KeyedRandom(0, 2, 0);
        Dictionary<int, int> votes = [];
        (int best, int most) = (0, 0);
        for (int sample = 0; sample < Samples / 8; sample++)
        {
            int root = sets.Find(random.NextInt(rows)), count = votes[root] = votes.GetValueOrDefault(root) + 1;
            (best, most) = count > most ? (root, count) : (best, most);
        }

        return best;
    }

    /// <summary>Gives each row outside the backbone the depth of its heaviest edge into it, which is never 0.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Attach(WeightedGraph graph, double heavy, byte[] depths, int from, int to)
    {
        const int Batch = 256;
        Span<int> outside = stackalloc int[Batch];
        long top = BitConverter.DoubleToInt64Bits(heavy) + (1L << DepthBit) - 1;
        (int[] offsets, int[] columns, double[] weights) = (graph.Offsets, graph.Columns, graph.Weights);
        for (int at = from; at < to;)
        {
            int count = 0;
            for (int stop = at + Math.Min(Batch, to - at); at < stop; at++)
            {
                outside[count] = at;
                count += depths[at] != 0 ? 1 : 0;
            }

            foreach (int row in outside[..count])
            {
                Prefetch.Element<int>(columns, offsets[row]);
                Prefetch.Element<double>(weights, offsets[row]);
            }

            foreach (int row in outside[..count])
            {
                int best = depths[row];
                for (int entry = offsets[row]; entry < offsets[row + 1]; entry++)
                {
                    int gain = (int)((top - BitConverter.DoubleToInt64Bits(weights[entry])) >> DepthBit) + ((depths[columns[entry]] != 0 ? 1 : 0) << 16) - best;
                    best += gain & (gain >> 31);
                }

                depths[row] = (byte)best;
            }
        }
    }
}
