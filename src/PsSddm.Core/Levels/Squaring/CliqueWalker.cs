using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;
using PsSddm.Sampling;

namespace PsSddm.Levels.Squaring;

/// <summary>Takes the edges of a sampled square one at a time, with the two estimates of their resistance.</summary>
internal interface ISquareSink
{
    /// <summary>Comes before a row's edges.</summary>
    void Begin(int mostEdges, ref KeyedRandom random);

    /// <param name="near">1/M_uu + 1/M_vv in the level being squared.</param>
    /// <param name="far">Proportional to the resistance between the two rows in M₀; zero without a sketch.</param>
    void Offer(int from, int to, double weight, double near, double far);
}

/// <summary>What the walkers of one square share.</summary>
/// <param name="Index">The number of the next level.</param>
/// <param name="GroupOf">Each row's row in the next level, or null if that is its own.</param>
/// <param name="Resistances">For each row of the next level, one over the weight that leaves it in this one.</param>
/// <param name="Sketch">Empty, or a point for each row of the next level.</param>
/// <param name="CliqueEdges">About the least number of edges drawn from a clique that has so many.</param>
internal sealed record SquarePlan(Splitting Level, int Index, int[]? GroupOf, Slab<double> Resistances, Slab<EightSingles> Sketch, int CliqueEdges);

/// <summary>
/// Corollary 6.4, one row at a time: the edges of D − A·D⁻¹·A that pass through the row are those to its neighbours,
/// by way of a self-loop, and a clique on its neighbours, which is sampled. One worker's scratch space.
/// </summary>
internal sealed class CliqueWalker(int seed, Workspace workspace)
{
    private Slab<Neighbour> _neighbours;
    private Slab<double> _weights, _heavier;
    private Slab<int> _owned;

    /// <summary>Offers the row's edges, between rows of the next level. One that a merge has closed up has no weight.</summary>
    [MethodImpl(Compile.Hot)]
    public void Walk<TSink>(SquarePlan plan, int row, ref TSink sink)
        where TSink : struct, ISquareSink
    {
        Splitting level = plan.Level;
        ReadOnlySpan<RowEntry> entries = level.Row(row);
        if (entries.Length >= _neighbours.Length)
        {
            Grow((2 * entries.Length) + 64);
        }

        Span<Neighbour> neighbours = _neighbours.Span;
        Span<SplitRow> rows = level.Rows.Span;
        Span<double> weights = _weights.Span[..entries.Length];
        double unit = level.Units[row];
        for (int i = 0; i < entries.Length; i++)
        {
            weights[i] = unit * entries[i].Value;
            Load(ref neighbours[i], entries[i].Column, plan);
        }

        Load(ref neighbours[entries.Length], row, plan);
        var random = new KeyedRandom(seed, plan.Index, row);
        int draws = Math.Clamp(plan.CliqueEdges / Math.Max(1, entries.Length), 1, Math.Max(1, entries.Length));
        var clique = new CliqueSink<TSink> { Neighbours = _neighbours, DrawsEach = draws, Sink = sink };
        clique.Sink.Begin(entries.Length * (draws + 1), ref random);

        SplitRow own = rows[row];
        double lazy = own.Loop * own.InverseDiagonal;
        Span<int> owned = _owned.Span;
        int end = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            owned[end] = i;
            end += Splitting.Owns(row, own.InverseDiagonal, entries[i].Column, rows[entries[i].Column].InverseDiagonal) ? 1 : 0;
        }

        foreach (int i in owned[..end])
        {
            ref SplitRow other = ref rows[entries[i].Column];
            clique.Join(entries.Length, i, weights[i] * (lazy + (other.Loop * other.InverseDiagonal)));
        }

        foreach (RowEntry soon in level.Row(Math.Min(row + 1, level.RowCount - 1)))
        {
            Prefetch.Element<EightSingles>(plan.Sketch.Span, plan.GroupOf?[soon.Column] ?? soon.Column);
            Prefetch.Element<SplitRow>(rows, soon.Column);
        }

        CliqueSampler.Sample(weights, own.InverseDiagonal, _heavier.Span, ref random, ref clique);
        sink = clique.Sink;
    }

    [MethodImpl(Compile.Inline)]
    private static void Load(ref Neighbour neighbour, int row, SquarePlan plan)
    {
        neighbour.Row = row = plan.GroupOf?[row] ?? row;
        neighbour.Point = plan.Sketch.Length > 0 ? plan.Sketch[row] : default;
        neighbour.Resistance = plan.Resistances[row];
    }

    private void Grow(int length) =>
        (_neighbours, _weights, _heavier, _owned) = (workspace.Take<Neighbour>(length), workspace.Take<double>(length), workspace.Take<double>(length), workspace.Take<int>(length));

    private struct Neighbour
    {
        public EightSingles Point;
        public double Resistance;
        public int Row;
    }

    private struct CliqueSink<TSink> : ICliqueSink
        where TSink : struct, ISquareSink
    {
        public Slab<Neighbour> Neighbours;
        public int DrawsEach;
        public TSink Sink;

        [MethodImpl(Compile.Inline)]
        public readonly int Draws(int neighbour) => DrawsEach;

        [MethodImpl(Compile.Inline)]
        public void Join(int lighter, int heavier, double weight)
        {
            ref Neighbour a = ref Neighbours[lighter], b = ref Neighbours[heavier];
            Sink.Offer(a.Row, b.Row, weight * (a.Row != b.Row ? 1 : 0), a.Resistance + b.Resistance, Points.DistanceSquared(a.Point, b.Point));
        }
    }
}
