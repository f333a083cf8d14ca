using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>What a fixed sample of rows says about a graph. It costs under a millisecond at any size.</summary>
/// <param name="MeanDegree">Over all rows.</param>
/// <param name="ThinShare">The share of rows with at most two neighbours.</param>
/// <param name="FarShare">The share of edges whose ends are far apart in the row order.</param>
/// <param name="Roughness">The median of |ln| of the ratio of neighbouring rows' mean weights.</param>
/// <param name="Growth">New rows found for each row expanded in a breadth-first search: near 1 on a mesh, 2 or more on an expander.</param>
internal sealed record GraphTraits(double MeanDegree, double ThinShare, double FarShare, double Roughness, double Growth)
{
    private const int SampledRows = 1024, RowsPerTask = 64;

    /// <summary>Edges of a row that are looked at, so that a hub costs no more than any other row.</summary>
    private const int SampledEdges = 32;

    /// <summary>Ends further apart than this share of the rows will not share a block or a cache.</summary>
    private const double FarApart = 1.0 / 16;

    private const int Searches = 3, SearchRows = 4096, SearchEdges = 1 << 15;

    /// <summary>A search's table of rows has four times their number of slots.</summary>
    private const int SeenBits = 14;

    /// <summary>A random graph of degree three has a growth of 2.</summary>
    private const double ExpanderGrowth = 1.8;

    public bool IsExpanding => Growth >= ExpanderGrowth;

    /// <summary>A search of fixed size gets less far on a mesh of higher degree, and so sees more growth: 1.2 at degree 6, 1.6 at 15.</summary>
    public bool IsMeshLike => !IsExpanding && Growth < 1.2 + (0.04 * MeanDegree);

    public static GraphTraits Of(WeightedGraph graph, Team? team = null)
    {
        (double[] growths, var samples) = (new double[Searches], new RowSample[SampledRows]);
        (team ?? Team.Uncounted(1)).For(graph.EntryCount > 0 ? Searches + (SampledRows / RowsPerTask) : 0, (task, _) =>
        {
            if (task < Searches)
            {
                // The end of a random edge lies in a large component as often as the work does.
                int entry = new KeyedRandom(0, 1, task).NextInt(graph.EntryCount), end = graph.Columns[entry];
                growths[task] = GrowthFrom(graph, graph.Degree(end) < HubDegree(graph) ? end : RowPartition.RowOf(entry, graph.Offsets));
            }
            else
            {
                Sample(graph, new KeyedRandom(0, 0, task - Searches), samples.AsSpan((task - Searches) * RowsPerTask, RowsPerTask));
            }
        });
        return Summary(graph, samples, Median(growths, Searches));
    }

    public override string ToString() => FormattableString.Invariant(
        $"mean degree {MeanDegree:0.#}, {ThinShare:0%} of rows with at most two neighbours, weight roughness {Roughness:0.00}, neighbourhood growth {Growth:0.0}");

    /// <summary>
    /// A row tied to much of the graph makes any graph look like an expander, and every method sets it aside cheaply. So
    /// from this degree, which is minimum degree's rule for a dense row, a row is left out of the measurements.
    /// </summary>
    private static double HubDegree(WeightedGraph graph) => 10 * Math.Max(Math.Sqrt(graph.RowCount), (double)graph.EntryCount / graph.RowCount);

    [MethodImpl(Compile.Hot)]
    private static void Sample(WeightedGraph graph, KeyedRandom random, Span<RowSample> samples)
    {
        double hubDegree = HubDegree(graph);
        foreach (ref RowSample sample in samples)
        {
            int row = random.NextInt(graph.RowCount), degree = graph.Degree(row), neighbour = degree > 0 ? graph.Neighbours(row)[random.NextInt(degree)] : row;
            sample = degree > 0 && graph.Degree(neighbour) < hubDegree
                ? new(degree, Math.Abs(neighbour - row), Math.Abs(Math.Log(MeanWeight(graph, row) / MeanWeight(graph, neighbour))))
                : new(degree, 0, 0);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static GraphTraits Summary(WeightedGraph graph, RowSample[] samples, double growth)
    {
        double[] contrasts = new double[SampledRows];
        (int tied, int seen, int thin, int far) = (0, 0, 0, 0);
        foreach ((int degree, int reach, double contrast) in samples)
        {
            contrasts[seen] = contrast;
            (tied, seen, thin, far) = (tied + (degree > 0 ? 1 : 0), seen + (reach > 0 ? 1 : 0), thin + (degree is 1 or 2 ? 1 : 0), far + (reach > FarApart * graph.RowCount ? 1 : 0));
        }

        return new((double)graph.EntryCount / graph.RowCount, (double)thin / Math.Max(1, tied), (double)far / Math.Max(1, seen), Median(contrasts, seen), growth);
    }

    private static double Median(double[] values, int count)
    {
        Array.Sort(values, 0, count);
        return values[count / 2];
    }

    [MethodImpl(Compile.Inline)]
    private static double MeanWeight(WeightedGraph graph, int row)
    {
        int count = Math.Min(graph.Degree(row), SampledEdges);
        double mean = 0;
        foreach (double weight in graph.WeightsOf(row)[..count])
        {
            mean += weight / count;
        }

        return mean;
    }

    /// <summary>Over the later half of the rows expanded, when a mesh's ball has stopped looking like a tree.</summary>
    [MethodImpl(Compile.Hot)]
    private static double GrowthFrom(WeightedGraph graph, int start)
    {
        // A search that took in most of a small graph would see its growth end.
        int rows = Math.Clamp(graph.RowCount / 3, 2, SearchRows);
        int[] queue = new int[rows], foundBefore = new int[rows];
        int[] seen = new int[1 << SeenBits];
        (int expanded, int found, double hubDegree) = (0, 1, HubDegree(graph));
        (queue[0], seen[Slot(seen, start)]) = (start, start + 1);
        for (int edges = 0; expanded < found && found < rows && edges < SearchEdges; expanded++)
        {
            foundBefore[expanded] = found;
            ReadOnlySpan<int> neighbours = graph.Neighbours(queue[expanded]);
            for (int i = 0; i < neighbours.Length && found < rows; i++, edges++)
            {
                ref int slot = ref seen[Slot(seen, neighbours[i])];
                if (slot == 0 && graph.Degree(neighbours[i]) < hubDegree)
                {
                    (queue[found++], slot) = (neighbours[i], neighbours[i] + 1);
                }
            }
        }

        return (double)(found - foundBefore[expanded / 2]) / (expanded - (expanded / 2));
    }

    /// <summary>Where an open hash table holds this row plus one, or would.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Slot(int[] seen, int row)
    {
        int slot = (int)(((uint)row * 0x9E3779B1) >> (32 - SeenBits));
        while (seen[slot] != 0 && seen[slot] != row + 1)
        {
            slot = (slot + 1) & (seen.Length - 1);
        }

        return slot;
    }

    /// <param name="Reach">How far away in the row order a random neighbour is; 0 if there is none, or it is a hub.</param>
    /// <param name="Contrast">Between the mean weights of the two.</param>
    private readonly record struct RowSample(int Degree, int Reach, double Contrast);
}
