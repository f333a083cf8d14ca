using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>What a fixed sample of rows says about a graph. It costs about a millisecond at any size.</summary>
/// <param name="MeanDegree">Over all rows.</param>
/// <param name="ThinShare">The share of rows with at most two neighbours.</param>
/// <param name="FarShare">The share of edges whose ends are far apart in the row order.</param>
/// <param name="Roughness">The median of |ln| of the ratio of neighbouring rows' mean weights.</param>
/// <param name="Growth">New rows found for each row expanded in a breadth-first search: near 1 on a mesh, 2 or more on an expander.</param>
internal sealed record GraphTraits(double MeanDegree, double ThinShare, double FarShare, double Roughness, double Growth)
{
    private const int SampledRows = 1024;

    /// <summary>Edges of a row that are looked at, so that a hub costs no more than any other row.</summary>
    private const int SampledEdges = 32;

    /// <summary>Ends further apart than this share of the rows will not share a block or a cache.</summary>
    private const double FarApart = 1.0 / 16;

    private const int Searches = 3, SearchRows = 4096, SearchEdges = 1 << 15;

    /// <summary>A random graph of degree three has a growth of 2.</summary>
    private const double ExpanderGrowth = 1.8;

    public bool IsExpanding => Growth >= ExpanderGrowth;

    /// <summary>A search of fixed size gets less far on a mesh of higher degree, and so sees more growth: 1.2 at degree 6, 1.6 at 15.</summary>
    public bool IsMeshLike => !IsExpanding && Growth < 1.2 + (0.04 * MeanDegree);

    public static GraphTraits Of(WeightedGraph graph, Team? team = null)
    {
        double[] growths = new double[Searches];
        (double Thin, double Far, double Roughness) rows = default;
        (team ?? Team.Uncounted(1)).For(Searches + 1, (task, _) =>
        {
            if (task == Searches)
            {
                rows = Sample(graph);
            }
            else if (graph.EntryCount > 0)
            {
                // The end of a random edge lies in a large component as often as the work does.
                int entry = new KeyedRandom(0, 1, task).NextInt(graph.EntryCount), end = graph.Columns[entry];
                growths[task] = GrowthFrom(graph, graph.Degree(end) < HubDegree(graph) ? end : RowPartition.RowOf(entry, graph.Offsets));
            }
        });
        return new((double)graph.EntryCount / graph.RowCount, rows.Thin, rows.Far, rows.Roughness, Median(growths, Searches));
    }

    public override string ToString() => FormattableString.Invariant(
        $"mean degree {MeanDegree:0.#}, {ThinShare:0%} of rows with at most two neighbours, weight roughness {Roughness:0.00}, neighbourhood growth {Growth:0.0}");

    /// <summary>
    /// A row tied to much of the graph makes any graph look like an expander, and every method sets it aside cheaply. So
    /// from this degree, which is minimum degree's rule for a dense row, a row is left out of the measurements.
    /// </summary>
    private static double HubDegree(WeightedGraph graph) => 10 * Math.Max(Math.Sqrt(graph.RowCount), (double)graph.EntryCount / graph.RowCount);

    [MethodImpl(Compile.Hot)]
    private static (double Thin, double Far, double Roughness) Sample(WeightedGraph graph)
    {
        double[] contrasts = new double[SampledRows];
        (int tied, int seen, int thin, int far, double hubDegree) = (0, 0, 0, 0, HubDegree(graph));
        var random = new KeyedRandom(0, 0, 0);
        for (int sample = 0; sample < SampledRows; sample++)
        {
            int row = random.NextInt(graph.RowCount), degree = graph.Degree(row);
            if (degree > 0)
            {
                int neighbour = graph.Neighbours(row)[random.NextInt(degree)];
                (tied, thin) = (tied + 1, thin + (degree <= 2 ? 1 : 0));
                if (graph.Degree(neighbour) < hubDegree)
                {
                    far += Math.Abs(neighbour - row) > FarApart * graph.RowCount ? 1 : 0;
                    contrasts[seen++] = Math.Abs(Math.Log(MeanWeight(graph, row) / MeanWeight(graph, neighbour)));
                }
            }
        }

        return ((double)thin / Math.Max(1, tied), (double)far / Math.Max(1, seen), Median(contrasts, seen));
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
        HashSet<int> found = new(rows) { start };
        queue[0] = start;
        (int expanded, double hubDegree) = (0, HubDegree(graph));
        for (int edges = 0; expanded < found.Count && found.Count < rows && edges < SearchEdges; expanded++)
        {
            foundBefore[expanded] = found.Count;
            ReadOnlySpan<int> neighbours = graph.Neighbours(queue[expanded]);
            for (int i = 0; i < neighbours.Length && found.Count < rows; i++, edges++)
            {
                if (graph.Degree(neighbours[i]) < hubDegree && found.Add(neighbours[i]))
                {
                    queue[found.Count - 1] = neighbours[i];
                }
            }
        }

        return (double)(found.Count - foundBefore[expanded / 2]) / (expanded - (expanded / 2));
    }
}
