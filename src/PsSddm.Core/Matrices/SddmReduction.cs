using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>
/// An SDD matrix as a graph with positive weights, which is all that chains and iterations see. Rows have their signs
/// flipped; each row of a frustrated component also gets a twin that carries its negative (the double cover); and the
/// rows may be reordered. Vectors that are opposite on twins and have zero mean on singular components are "in range".
/// </summary>
internal sealed class SddmReduction
{
    /// <summary>Rows that are moved between separate vectors and a block at a time: few enough to stay in the nearest cache.</summary>
    public const int TileRows = 128;

    private const int RowsPerTask = 1 << 14;

    private WeightedGraph? _repaired;

    private SddmReduction(SddmMatrix matrix, WeightedGraph graph, int[]? sources, int[]? order)
    {
        (Matrix, Graph, Sources, Order) = (matrix, graph, sources, order);
        Range = new RangeProjection(this);
    }

    public SddmMatrix Matrix { get; }

    /// <summary>The matrix as given, which the iteration runs on.</summary>
    public WeightedGraph Graph { get; }

    /// <summary>The graph with every excess that rounding made negative raised to zero, which chains are built for.</summary>
    public WeightedGraph Repaired => _repaired ??= Graph.WithoutDeficits();

    /// <summary>The one order that, given to <see cref="Reordered"/>, makes this reduction from that of <see cref="Of"/>. Null if they are the same.</summary>
    public int[]? Order { get; }

    public RangeProjection Range { get; }

    public bool HasTwins => Graph.RowCount > Matrix.RowCount;

    /// <summary>Each row's matrix row, complemented for a twin. Null when they are the same.</summary>
    private int[]? Sources { get; }

    private bool IsIdentity => Sources is null && Matrix.Signs is null;

    public static SddmReduction Of(SddmMatrix matrix, Team team) =>
        matrix.Signs is { } signs ? Cover(matrix, signs, team) : new SddmReduction(matrix, matrix.Graph, null, null);

    /// <summary>The same system with row i taken from this one's row <c>order[i]</c>.</summary>
    public SddmReduction Reordered(int[] order, Team team) =>
        new(Matrix, RowOrder.Apply(Graph, order, team), Compose(Sources, order), Compose(Order, order));

    [MethodImpl(Compile.Inline)]
    public int MatrixRow(int row) => Sources is null ? row : Sources[row] ^ (Sources[row] >> 31);

    [MethodImpl(Compile.Inline)]
    public bool IsTwin(int row) => Sources is not null && Sources[row] < 0;

    /// <summary>Fills each lane with a vector over the matrix's rows times that lane's factor; lanes beyond them get zero.</summary>
    public void Lift<T>(double[][] vectors, T factors, Slab<T> lifted, Team team)
        where T : unmanaged, ILanes<T> =>
        team.ForRanges(Graph.RowCount, RowsPerTask, (from, to, _) =>
        {
            for (int row = from; row < to; row += TileRows)
            {
                LiftTile(vectors, factors, row, lifted.Span[row..Math.Min(to, row + TileRows)]);
            }
        });

    /// <summary><see cref="Lift"/> for the rows from <paramref name="first"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public unsafe void LiftTile<T>(double[][] vectors, T factors, int first, Span<T> tile)
        where T : unmanaged, ILanes<T>
    {
        if (vectors.Length < T.Width)
        {
            tile.Clear();
        }

        fixed (T* rows = tile)
        {
            for (int lane = 0; lane < vectors.Length; lane++)
            {
                (double[] vector, double factor) = (vectors[lane], factors.Lane(lane));
                double* target = (double*)rows + lane;
                if (IsIdentity)
                {
                    foreach (double value in vector.AsSpan(first, tile.Length))
                    {
                        *target = factor * value;
                        target += T.Width;
                    }

                    continue;
                }

                for (int row = first; row < first + tile.Length; row++, target += T.Width)
                {
                    *target = Sign(row) * (factor * vector[MatrixRow(row)]);
                }
            }
        }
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
        where T : unmanaged, ILanes<T> =>
        team.ForRanges(Graph.RowCount, RowsPerTask, (from, to, _) =>
        {
            for (int row = from; row < to; row += TileRows)
            {
                LowerTile<T>(lifted.Span[row..Math.Min(to, row + TileRows)], factors, row, vectors);
            }
        });

    /// <summary>The squared norm over the matrix's own rows, in which twins do not count twice.</summary>
    public T NormSquared<T>(Slab<T> vector, VectorSpace<T> space)
        where T : unmanaged, ILanes<T>
    {
        if (!HasTwins)
        {
            return space.Dot(vector, vector);
        }

        T sum = default;
        for (int row = 0; row < Graph.RowCount; row++)
        {
            sum += IsTwin(row) ? default : vector[row] * vector[row];
        }

        return sum;
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    [MethodImpl(Compile.Hot)]
    private unsafe void LowerTile<T>(ReadOnlySpan<T> tile, T factors, int first, double[][] vectors)
        where T : unmanaged, ILanes<T>
    {
        fixed (T* rows = tile)
        {
            for (int lane = 0; lane < vectors.Length; lane++)
            {
                (double[] vector, double factor) = (vectors[lane], factors.Lane(lane));
                double* source = (double*)rows + lane;
                if (IsIdentity)
                {
                    foreach (ref double value in vector.AsSpan(first, tile.Length))
                    {
                        value = (factor * *source) + 0.0;
                        source += T.Width;
                    }

                    continue;
                }

                for (int row = first; row < first + tile.Length; row++, source += T.Width)
                {
                    if (!IsTwin(row))
                    {
                        vector[MatrixRow(row)] = (Sign(row) * (factor * *source)) + 0.0;
                    }
                }
            }
        }
    }

    private static int[] Compose(int[]? first, int[] order) => first is null ? order : Array.ConvertAll(order, row => first[row]);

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
        return new SddmReduction(matrix, GraphAssembler.Assemble(edges, excess, team), [.. sources], null);
    }

    [MethodImpl(Compile.Inline)]
    private double Sign(int row) => Matrix.Signs is not { } signs ? 1 : IsTwin(row) ? -signs.Of[MatrixRow(row)] : signs.Of[MatrixRow(row)];
}
