using System.Runtime.CompilerServices;
using PsSddm.Runtime;
using PsSddm.Sampling;

namespace PsSddm.Chains.Elimination;

/// <summary>How many edges a neighbour draws: one for each edge that led to it, so the graph never grows.</summary>
/// <param name="Split">Edges that each original edge counts as.</param>
/// <param name="MostDraws">The cap. Higher gives a closer and larger chain.</param>
/// <param name="ExactUpTo">Rows with at most this many neighbours leave their whole clique.</param>
internal readonly record struct SamplingRule(int Split, int MostDraws, int ExactUpTo);

/// <summary>Eliminates one row: keeps its column of the factor, and sends its neighbours a sample of the clique that it leaves.</summary>
internal static unsafe class RowEliminator
{
    /// <summary>
    /// Ratios are multiples of 2⁻²⁴, so that as floats they and the excess's share still sum to exactly one.
    /// Plain rounding would leak to ground, which ruins the chain once weights span many decades.
    /// </summary>
    private const double RatioUnits = 1 << 24;

    [MethodImpl(Compile.Hot)]
    public static void Eliminate(LiveGraph graph, int index, Star star, in SamplingRule rule, int seed, Mailboxes.Outbox outbox)
    {
        LiveRow* row = graph.Rows + index;
        int count = star.Gather(graph, row);
        Star.Spoke* spokes = star.Spokes;
        double* weights = star.Weights;
        double excess = row->Excess, pivot = excess;
        for (int i = 0; i < count; i++)
        {
            pivot += weights[i];
        }

        graph.IsGone[index] = 1;
        row->Excess = pivot;
        row->Count = count;
        if (count == 0)
        {
            return;
        }

        double inversePivot = 1 / pivot, grounded = excess * inversePivot, unitsLeft = RatioUnits - Math.Round(RatioUnits * grounded), units = 0;
        var column = (RowEntry*)row->Edges;
        for (int i = 0; i < count; i++)
        {
            unitsLeft -= units = Math.Round(weights[i] * inversePivot * RatioUnits);
            column[i] = new RowEntry(spokes[i].Row, (float)(units * (1 / RatioUnits)));
            spokes[i].Mark = LiveEdge.Pack(weights[i] * grounded);
        }

        if (weights[count - 1] > excess)
        {
            column[count - 1] = new RowEntry(spokes[count - 1].Row, (float)((units + unitsLeft) * (1 / RatioUnits)));
        }

        if (count == 1)
        {
            // There is no clique. The update gains an edge to this row, which is already gone and so counts as lost.
            outbox.Send(spokes->Row, index, 0, spokes->Edges + 1, spokes->Mark);
            return;
        }

        var random = new KeyedRandom(seed, 0, index);
        var sink = new Sink(spokes, outbox, rule.Split - 1, count <= rule.ExactUpTo ? count : 1, count <= rule.ExactUpTo ? count : rule.MostDraws);
        for (int i = 0; i < count; i++)
        {
            spokes[i].Originals = Math.Min(sink.MostDraws, Math.Max(sink.LeastDraws, spokes[i].Edges + (sink.ExtraCopies * spokes[i].Originals)));
        }

        CliqueSampler.Sample(new ReadOnlySpan<double>(weights, count), inversePivot, new Span<double>(star.Scratch, count), ref random, ref sink);
    }

    /// <summary>A neighbour's first new edge also carries its lost edges and its share of the excess.</summary>
    private readonly struct Sink(Star.Spoke* spokes, Mailboxes.Outbox outbox, int extraCopies, int leastDraws, int mostDraws) : ICliqueSink
    {
        public int ExtraCopies => extraCopies;
        public int LeastDraws => leastDraws;
        public int MostDraws => mostDraws;

        [MethodImpl(Compile.Inline)]
        public int Draws(int neighbour) => spokes[neighbour].Originals;

        [MethodImpl(Compile.Inline)]
        public void Join(int lighter, int heavier, double weight)
        {
            Star.Spoke* first = spokes + lighter, second = spokes + heavier;
            int bits = LiveEdge.PackWeight(weight);
            outbox.Send(first->Row, second->Row, bits, first->Edges, first->Mark);
            outbox.Send(second->Row, first->Row, bits, second->Edges, second->Mark);
            first->Edges = first->Mark = second->Edges = second->Mark = 0;
        }
    }
}
