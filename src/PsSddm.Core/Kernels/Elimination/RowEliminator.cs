using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>How many edges a neighbour draws: one for each edge that led to it, so the graph never grows.</summary>
/// <param name="Split">Edges that each original edge counts as, and the most draws. Higher gives a closer and larger chain.</param>
/// <param name="ExactUpTo">Rows with at most this many neighbours leave their whole clique.</param>
/// <param name="OmittedShare">Neighbours that together weigh less than this share of the heaviest get no entry in the factor.</param>
internal readonly record struct SamplingRule(int Split, int ExactUpTo, double OmittedShare)
{
    public static SamplingRule Exact => new(1, int.MaxValue, 0);
}

/// <summary>Eliminates one row: keeps its column of the factor, and sends its neighbours a sample of the clique that it leaves.</summary>
internal readonly unsafe struct RowEliminator(LiveGraph graph, Star star, SamplingRule rule, int seed, Mailboxes<RowUpdate>.Outbox outbox) : ITurnTaker
{
    /// <summary>
    /// Ratios are multiples of 2⁻²⁴, so that as floats they and the excess's share still sum to exactly one.
    /// Plain rounding would leak to ground, which ruins the chain once weights span many decades.
    /// </summary>
    private const double RatioUnits = 1 << 24;

    [MethodImpl(Compile.Hot)]
    public bool TryEliminate(int index, Turn turn)
    {
        LiveRow* row = graph.Rows + index;
        int count = star.Gather(graph, row, turn);
        if (count < 0)
        {
            return false;
        }

        Star.Spoke* spokes = star.Spokes;
        Note* notes = star.Notes;
        double* weights = star.Weights;
        double excess = row->Excess, pivot = excess;
        for (int i = 0; i < count; i++)
        {
            pivot += weights[i];
        }

        graph.States[index] |= RowState.GoneFlag;
        row->Excess = pivot;
        row->Count = count;
        if (count == 0)
        {
            return true;
        }

        double inversePivot = 1 / pivot, grounded = excess * inversePivot;
        bool exact = count <= rule.ExactUpTo;
        int omitted = KeepColumn(row, star, inversePivot, grounded, rule.OmittedShare);
        for (int i = 0; i < count; i++)
        {
            int draws = exact ? count : Math.Min(rule.Split, spokes[i].Edges + ((rule.Split - 1) * spokes[i].Originals));
            notes[i] = new Note(spokes[i].Row, draws, (2 * spokes[i].Edges) + (i >= omitted ? 1 : 0), LiveEdge.Pack(weights[i] * grounded));
        }

        if (count == 1)
        {
            // There is no clique. The update gains an edge to this row, which is already gone and so counts as lost.
            outbox.Send(new(notes->Row, new(index, 0), notes->Loss + 2, notes->PackedExcess));
            return true;
        }

        var sink = new Sink(notes, outbox);
        if (count == 2)
        {
            sink.Join(0, 1, weights[0] * inversePivot * weights[1]);
            return true;
        }

        var random = new KeyedRandom(seed, 0, index);
        CliqueSampler.Sample(new ReadOnlySpan<double>(weights, count), inversePivot, new Span<double>(star.Scratch, count), ref random, ref sink);
        return true;
    }

    /// <summary>
    /// Writes the row's ratios over its edges. The lightest neighbours' ratios go to the heaviest instead, which moves
    /// the operator by about their sum. Returns how many were left out so.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private static int KeepColumn(LiveRow* row, Star star, double inversePivot, double grounded, double omittedShare)
    {
        int count = row->Count, omitted = 0;
        double* weights = star.Weights;
        double light = 0, most = omittedShare * weights[count - 1];
        for (int i = 0; i < count - 1; i++)
        {
            omitted += (light += weights[i]) < most ? 1 : 0;
        }

        var column = (RowEntry*)row->Edges - omitted;
        double unitsLeft = RatioUnits - Math.Round(RatioUnits * grounded), units = 0;
        for (int i = omitted; i < count; i++)
        {
            unitsLeft -= units = Math.Round(weights[i] * inversePivot * RatioUnits);
            column[i] = new RowEntry(star.Spokes[i].Row, (float)(units * (1 / RatioUnits)));
        }

        column[count - 1] = column[count - 1] with { Value = (float)((units + unitsLeft) * (1 / RatioUnits)) };
        row->Count = count - omitted;
        return omitted;
    }

    /// <summary>What is still to be told to a neighbour, and how many edges it draws.</summary>
    internal record struct Note(int Row, int Draws, int Loss, int PackedExcess);

    /// <summary>A neighbour's first new edge also carries its loss and its share of the excess.</summary>
    private readonly struct Sink(Note* notes, Mailboxes<RowUpdate>.Outbox outbox) : ICliqueSink
    {
        [MethodImpl(Compile.Inline)]
        public int Draws(int neighbour) => notes[neighbour].Draws;

        [MethodImpl(Compile.Inline)]
        public void Join(int lighter, int heavier, double weight)
        {
            Note* first = notes + lighter, second = notes + heavier;
            int bits = LiveEdge.PackWeight(weight);
            outbox.Send(new(first->Row, new(second->Row, bits), first->Loss, first->PackedExcess));
            outbox.Send(new(second->Row, new(first->Row, bits), second->Loss, second->PackedExcess));
            first->Loss = first->PackedExcess = second->Loss = second->PackedExcess = 0;
        }
    }
}
