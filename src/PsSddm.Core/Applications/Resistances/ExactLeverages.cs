using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Applications.Resistances;

/// <summary>
/// Exact leverages, by eliminating every row and then putting the rows back. When u goes, its neighbours i have shares
/// p_i = w_ui / d_u and become a clique, so their resistances are known by the time that u comes back, and
/// R(u,v) = 1/d_u + Σ_i p_i·R(i,v) − ½ Σ_ij p_i·p_j·R(i,j).
/// No term exceeds R(u,v) by more than u's degree, so unlike differences of entries of M⁻¹ this is accurate at any weights.
/// </summary>
internal static class ExactLeverages
{
    public static double[] Of(WeightedGraph graph, Edge[] edges, Team team)
    {
        (int[] places, int[][] neighbours) = MinimumDegree.Order(graph, team);
        MemoryBudget.Require(neighbours.Sum(list => (double)list.Length) * sizeof(double), "Finding every edge's exact resistance", "Ask for the pairs that you need with -From and -To.");
        double[][] values = Array.ConvertAll(neighbours, list => new double[list.Length]);
        ref double Between(int u, int v)
        {
            int first = Math.Min(places[u], places[v]);
            return ref values[first][neighbours[first].AsSpan().BinarySearch(Math.Max(places[u], places[v]))];
        }

        foreach (Edge edge in edges)
        {
            Between(edge.From, edge.To) = edge.Weight;
        }

        for (int row = 0; row < graph.RowCount; row++)
        {
            if (graph.Excess[row] != 0)
            {
                Between(row, graph.RowCount) = graph.Excess[row];
            }
        }

        PutBack(neighbours, values, Eliminate(neighbours, values, team), team);
        return Array.ConvertAll(edges, edge => edge.Weight * Between(edge.From, edge.To));
    }

    /// <summary>Turns each row's weights into those that it has when its turn comes, and returns their sums.</summary>
    [MethodImpl(Compile.Hot)]
    private static double[] Eliminate(int[][] neighbours, double[][] weights, Team team)
    {
        int rows = neighbours.Length;
        double[] degrees = new double[rows], gained = new double[rows];

        // Each eliminated row waits in the list of the next neighbour that it has to add to. Links count from 1.
        int[] firstWaiting = new int[rows], nextWaiting = new int[rows], served = new int[rows];
        void Wait(int row)
        {
            if (served[row] < neighbours[row].Length)
            {
                ref int first = ref firstWaiting[neighbours[row][served[row]]];
                (nextWaiting[row], first) = (first, row + 1);
            }
        }

        for (int row = 0; row < rows; row++)
        {
            team.Progress("Eliminating the rows", (double)row / rows);
            for (int link = firstWaiting[row]; link > 0;)
            {
                int earlier = link - 1, at = served[earlier]++;
                link = nextWaiting[earlier];
                Scatter(gained, weights[earlier][at] / degrees[earlier], neighbours[earlier].AsSpan(at + 1), weights[earlier].AsSpan(at + 1));
                Wait(earlier);
            }

            for (int i = 0; i < neighbours[row].Length; i++)
            {
                degrees[row] += weights[row][i] += gained[neighbours[row][i]];
                gained[neighbours[row][i]] = 0;
            }

            if (neighbours[row].Length > 0 && !(degrees[row] > 0))
            {
                throw new SddmException(SddmError.InvalidInput, "The matrix, as given, is not positive definite to working precision, so it has no resistances.");
            }

            Wait(row);
        }

        return degrees;
    }

    /// <summary>Overwrites each row's weights with its resistances to the same neighbours.</summary>
    [MethodImpl(Compile.Hot)]
    private static void PutBack(int[][] neighbours, double[][] values, double[] degrees, Team team)
    {
        double[] shares = new double[neighbours.Length], means = new double[neighbours.Length];
        for (int row = neighbours.Length - 1; row >= 0; row--)
        {
            team.Progress("Finding resistances", 1 - ((double)row / neighbours.Length));
            int[] clique = neighbours[row];
            for (int i = 0; i < clique.Length; i++)
            {
                (shares[clique[i]], means[clique[i]]) = (values[row][i] / degrees[row], 0);
            }

            double spread = 0;
            foreach (int member in clique)
            {
                double later = Gather(shares, neighbours[member], values[member]);
                Scatter(means, shares[member], neighbours[member], values[member]);
                means[member] += later;
                spread += shares[member] * later;
            }

            for (int i = 0; i < clique.Length; i++)
            {
                (values[row][i], shares[clique[i]]) = ((1 / degrees[row]) + (means[clique[i]] - spread), 0);
            }
        }
    }

    /// <summary>The last rows are dense, and hold most of the work.</summary>
    private static bool IsRun(ReadOnlySpan<int> places) => places.Length > 0 && places[^1] - places[0] == places.Length - 1;

    [MethodImpl(Compile.Hot)]
    private static void Scatter(double[] target, double scale, ReadOnlySpan<int> places, ReadOnlySpan<double> values)
    {
        if (IsRun(places))
        {
            DenseRows.Add(target.AsSpan(places[0], places.Length), scale, values);
            return;
        }

        for (int i = 0; i < places.Length; i++)
        {
            target[places[i]] += scale * values[i];
        }
    }

    [MethodImpl(Compile.Hot)]
    private static double Gather(double[] source, ReadOnlySpan<int> places, ReadOnlySpan<double> values)
    {
        if (IsRun(places))
        {
            return DenseRows.Dot(values, source.AsSpan(places[0], places.Length));
        }

        double sum = 0;
        for (int i = 0; i < places.Length; i++)
        {
            sum += source[places[i]] * values[i];
        }

        return sum;
    }
}
