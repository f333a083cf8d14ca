using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>
/// An SDD matrix as a graph with positive weights, which is all that chains and iterations see. Rows have their signs
/// flipped; each row of a frustrated component also gets a twin that carries its negative (the double cover); and the
/// rows may be reordered. Vectors that are opposite on twins and have zero mean on singular components are "in range".
/// </summary>
internal sealed class SddmReduction
{
    private const int RowsPerTask = RowPartition.RowsPerTask;

    /// <summary>Rows between the prefetch of a row's place in the matrix's order and its use.</summary>
    private const int LookAhead = 24;

    private SddmReduction(SddmMatrix matrix, WeightedGraph graph, int[]? sources, int[]? order, Team team)
    {
        (Matrix, Graph, Sources, Order) = (matrix, graph, sources, order);
        Repaired = graph.WithoutDeficits(team);
        Range = new RangeProjection(this);
    }

    public SddmMatrix Matrix { get; }

    /// <summary>The matrix as given, which the iteration runs on.</summary>
    public WeightedGraph Graph { get; }

    /// <summary>The graph with every excess that rounding made negative raised to zero, which chains are built for.</summary>
    public WeightedGraph Repaired { get; }

    /// <summary>The one order that, given to <see cref="Reordered"/>, makes this reduction from that of <see cref="Of"/>. Null if they are the same.</summary>
    public int[]? Order { get; }

    public RangeProjection Range { get; }

    public bool HasTwins => Graph.RowCount > Matrix.RowCount;

    /// <summary>Whether the rows are the matrix's own, in its order.</summary>
    public bool KeepsRows => Sources is null;

    /// <summary>Each row's matrix row, complemented for a twin. Null when they are the same.</summary>
    private int[]? Sources { get; }

    public static SddmReduction Of(SddmMatrix matrix, Team team) =>
        matrix.Reduction ??= matrix.Signs is { } signs ? Cover(matrix, signs, team) : new SddmReduction(matrix, matrix.Graph, null, null, team);

    /// <summary>The same system with row i taken from this one's row <c>order[i]</c>.</summary>
    public SddmReduction Reordered(int[] order, Team team)
    {
        int[] sources = Compose(Sources, order, team);
        return new(Matrix, RowOrder.Apply(Graph, order, team), sources, Order == Sources ? sources : Compose(Order, order, team), team);
    }

    [MethodImpl(Compile.Inline)]
    public int MatrixRow(int row) => Sources is null ? row : Sources[row] ^ (Sources[row] >> 31);

    [MethodImpl(Compile.Inline)]
    public bool IsTwin(int row) => Sources is not null && Sources[row] < 0;

    /// <summary>Fills each lane with a vector over the matrix's rows times that lane's factor; lanes beyond them get zero.</summary>
    public void Lift<T>(double[][] vectors, T factors, Slab<T> lifted, Team team)
        where T : unmanaged, ILanes<T>
    {
        // Interleaving first and reordering afterwards misses the cache once a row, and not once a lane.
        using var workspace = new Workspace(team);
        Slab<T> packed = KeepsRows ? lifted : workspace.Take<T>(Matrix.RowCount);
        Interleaving.Pack(vectors, factors, Matrix.Signs?.Of, packed, team);
        team.ForRanges(Sources?.Length ?? 0, RowsPerTask, (from, to, _) => Gather(packed, lifted, from, to));
    }

    /// <summary>The inverse of <see cref="Lift"/> for vectors in range, for the first <paramref name="count"/> lanes.</summary>
    public double[][] Lower<T>(Slab<T> lifted, T factors, int count, Team team)
        where T : unmanaged, ILanes<T>
    {
        double[][] vectors = new double[count][];
        for (int lane = 0; lane < count; lane++)
        {
            vectors[lane] = LargeArrays.Uninitialized<double>(Matrix.RowCount);
        }

        Lower(lifted, factors, vectors, team);
        return vectors;
    }

    /// <summary>The same into given vectors.</summary>
    public void Lower<T>(Slab<T> lifted, T factors, double[][] vectors, Team team)
        where T : unmanaged, ILanes<T>
    {
        using var workspace = new Workspace(team);
        Slab<T> packed = KeepsRows ? lifted : workspace.Take<T>(Matrix.RowCount);
        team.ForRanges(Sources?.Length ?? 0, RowsPerTask, (from, to, _) => Scatter(lifted, packed, from, to));
        Interleaving.Unpack(packed, factors, Matrix.Signs?.Of, vectors, team);
    }

    /// <summary>The squared norm over the matrix's own rows, in which twins do not count twice.</summary>
    public T NormSquared<T>(Slab<T> vector)
        where T : unmanaged, ILanes<T>
    {
        T sum = default;
        for (int row = 0; row < Graph.RowCount; row++)
        {
            sum += IsTwin(row) ? default : vector[row] * vector[row];
        }

        return sum;
    }

    [MethodImpl(Compile.Hot)]
    private void Gather<T>(Slab<T> packed, Slab<T> lifted, int from, int to)
        where T : unmanaged, ILanes<T>
    {
        for (int row = from; row < to; row++)
        {
            Prefetch.Element<T>(packed.Span, MatrixRow(Math.Min(row + LookAhead, to - 1)));
            lifted[row] = IsTwin(row) ? -1.0 * packed[MatrixRow(row)] : packed[MatrixRow(row)];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Scatter<T>(Slab<T> lifted, Slab<T> packed, int from, int to)
        where T : unmanaged, ILanes<T>
    {
        for (int row = from; row < to; row++)
        {
            Prefetch.Element<T>(packed.Span, MatrixRow(Math.Min(row + LookAhead, to - 1)));
            if (!IsTwin(row))
            {
                packed[MatrixRow(row)] = lifted[row];
            }
        }
    }

    private static int[] Compose(int[]? first, int[] order, Team team)
    {
        if (first is null)
        {
            return order;
        }

        int[] both = LargeArrays.Uninitialized<int>(order.Length);
        team.ForRanges(order.Length, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                both[row] = first[order[row]];
            }
        });
        return both;
    }

    private static SddmReduction Cover(SddmMatrix matrix, RowSigns signs, Team team)
    {
        WeightedGraph graph = matrix.Graph;
        List<int> sources = [.. Enumerable.Range(0, graph.RowCount)];
        int[] twins = new int[graph.RowCount];
        for (int row = 0; row < graph.RowCount; row++)
        {
            twins[row] = signs.IsFrustrated[matrix.Components.Of[row]] ? sources.Count : -1;
            if (twins[row] >= 0)
            {
                sources.Add(~row);
            }
        }

        var edges = new EdgeList(graph.EdgeCount);
        for (int row = 0; row < graph.RowCount; row++)
        {
            team.ThrowIfCancelled();
            for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1] && graph.Columns[entry] < row; entry++)
            {
                (int other, double weight) = (graph.Columns[entry], graph.Weights[entry]);
                bool crosses = weight * signs.Of[row] * signs.Of[other] < 0;
                edges.Add(row, crosses ? twins[other] : other, Math.Abs(weight));
                if (twins[row] >= 0)
                {
                    edges.Add(twins[row], crosses ? other : twins[other], Math.Abs(weight));
                }
            }
        }

        double[] excess = [.. sources.Select(source => graph.Excess[source < 0 ? ~source : source])];
        return new SddmReduction(matrix, GraphAssembler.Assemble(edges, excess, team), [.. sources], null, team);
    }
}
