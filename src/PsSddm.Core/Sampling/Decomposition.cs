using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Sampling;

/// <summary>Cuts a graph recursively until each piece has high conductance, or is too sparse to lose an edge.</summary>
internal sealed class Decomposition
{
    /// <summary>A piece with this many entries gets the whole team; smaller ones get a worker each.</summary>
    private const int SharedEntries = 1 << 18;

    /// <summary>Far deeper than balanced cuts go. What is left by then keeps all its edges.</summary>
    private const int DeepestCut = 64;

    /// <summary>A piece that would keep this share of its edges even with high conductance keeps them all.</summary>
    private const double BarelySparser = 0.85;

    /// <summary>Rows from which a piece's number of sampled edges is estimated.</summary>
    private const int SurveyedRows = 256;

    private readonly double _oversampling;
    private readonly ulong _key;

    /// <param name="graph">Without excess.</param>
    public Decomposition(WeightedGraph graph, double oversampling, ulong key, Team team)
    {
        (_oversampling, _key) = (oversampling, key);
        (PieceOf, InnerDegrees) = ([.. Enumerable.Range(0, graph.RowCount)], new double[graph.RowCount]);
        List<Piece> open = Split(graph, [.. PieceOf], new byte[graph.RowCount], team);
        for (int depth = 0; open.Count > 0; depth++)
        {
            Piece[] large = [.. open.Where(piece => piece.Entries >= SharedEntries)], small = [.. open.Where(piece => piece.Entries < SharedEntries).OrderByDescending(piece => piece.Entries)];
            team.For(small.Length, (task, _) => CutThrough(small[task], depth, Team.Uncounted(1, team.Cancellation)));
            open = [.. large.SelectMany(piece => Cut(piece, depth, team))];
        }
    }

    /// <summary>The first row of each row's piece.</summary>
    public int[] PieceOf { get; }

    /// <summary>Each row's weight inside its piece if that has high conductance, and otherwise zero.</summary>
    public double[] InnerDegrees { get; }

    /// <summary>Settles a piece and all its parts, while they are in one worker's cache.</summary>
    private void CutThrough(Piece piece, int depth, Team alone) => Cut(piece, depth, alone).ForEach(part => CutThrough(part, depth + 1, alone));

    /// <summary>Settles a piece, or returns its parts.</summary>
    private List<Piece> Cut(Piece piece, int depth, Team team)
    {
        (WeightedGraph graph, int[] rows) = piece.Extract(team);
        double[] degrees = graph.Diagonals(team);
        bool keepsAll = depth >= DeepestCut || ExpectedEdges(graph, degrees, team) >= BarelySparser * graph.EdgeCount;
        if (!keepsAll && BalancedCut.Find(graph, degrees, new KeyedRandom((long)_key, depth, rows[0]), team) is { } side)
        {
            return Split(graph, rows, side, team);
        }

        for (int row = 0; row < degrees.Length; row++)
        {
            (PieceOf[rows[row]], InnerDegrees[rows[row]]) = (rows[0], keepsAll ? 0 : degrees[row]);
        }

        return [];
    }

    /// <summary>Estimated from some of the rows, if there are many.</summary>
    [MethodImpl(Compile.Hot)]
    private double ExpectedEdges(WeightedGraph graph, double[] degrees, Team team)
    {
        (double expected, int seen) = (0, 0);
        for (int row = 0; row < graph.RowCount; row += 1 + (graph.RowCount / SurveyedRows))
        {
            team.ThrowIfCancelled();
            for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1]; entry++, seen++)
            {
                expected += Math.Min(1, _oversampling * ((graph.Weights[entry] / degrees[row]) + (graph.Weights[entry] / degrees[graph.Columns[entry]])));
            }
        }

        return expected / seen * graph.EdgeCount;
    }

    /// <summary>The connected parts, of two rows or more, that are left without the edges between the sides.</summary>
    [MethodImpl(Compile.Hot)]
    private static List<Piece> Split(WeightedGraph graph, int[] wholeRows, byte[] side, Team team)
    {
        int[] partOf = DisjointSets.Of(graph, new SameSide(side), team).Number(out int count, team);
        int[] sizes = new int[count], entries = new int[count], places = new int[side.Length];
        for (int row = 0; row < side.Length; row++)
        {
            places[row] = sizes[partOf[row]]++;
            entries[partOf[row]] += graph.Degree(row);
        }

        var members = new int[]?[count];
        List<Piece> parts = [];
        for (int row = 0; row < side.Length; row++)
        {
            int part = partOf[row];
            if (sizes[part] > 1 && places[row] == 0)
            {
                parts.Add(new Piece(graph, wholeRows, side, members[part] = new int[sizes[part]], places, entries[part]));
            }

            if (members[part] is { } rows)
            {
                rows[places[row]] = row;
            }
        }

        return parts;
    }

    private readonly struct SameSide(byte[] side) : IEdgeFilter
    {
        [MethodImpl(Compile.Inline)]
        public bool Keeps(int row, int column, double weight) => side[row] == side[column];
    }

    /// <summary>Some rows of a graph that has been cut. The worker that takes it on copies it out.</summary>
    /// <param name="WholeRows">The rows of the whole graph that the parent's rows are, ascending.</param>
    /// <param name="Places">Where each row of the parent is in its own piece.</param>
    /// <param name="Entries">Of its rows, with the edges that were cut.</param>
    private sealed record Piece(WeightedGraph Parent, int[] WholeRows, byte[] Side, int[] Rows, int[] Places, int Entries)
    {
        /// <summary>A cut leaves two parts or more, so a piece with all its parent's rows has all its edges.</summary>
        public (WeightedGraph Graph, int[] WholeRows) Extract(Team team) => Rows.Length == WholeRows.Length
            ? (Parent, WholeRows)
            : (Subgraph.Of(Parent, new SameSide(Side), team, Rows, Places).WithExcess(new double[Rows.Length]), Array.ConvertAll(Rows, row => WholeRows[row]));
    }
}
