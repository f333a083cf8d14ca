using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm;

/// <summary>A symmetric diagonally dominant matrix with named rows.</summary>
public sealed class SddmMatrix
{
    private readonly double[]? _givenDiagonal;

    /// <param name="graph">
    /// A weight is negative where the entry is positive. An excess may be negative by rounding; on a component that is
    /// meant to be singular it is exactly zero throughout.
    /// </param>
    /// <param name="givenDiagonal">The diagonal as read, where adding the graph up might not give the same bits.</param>
    internal SddmMatrix(WeightedGraph graph, RowNames names, Team team, double[]? givenDiagonal = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(names.Count, graph.RowCount);
        (Graph, RowNames, _givenDiagonal) = (graph, names, givenDiagonal);
        (bool hasPositiveEntry, Scale, long emptyRows) = Survey(graph, Share);
        Components = Share.FindComponents(graph, team);
        Signs = hasPositiveEntry && Share.IsWhole ? RowSigns.Find(graph, Components, team) : null;

        bool[] haveExcess = Components.HaveExcess(graph);
        Share.Unite<bool>(haveExcess, (first, second) => first | second);
        IsSingularComponent = new bool[Components.Count];
        for (int component = 0; component < haveExcess.Length; component++)
        {
            IsSingularComponent[component] = !haveExcess[component] && Signs?.IsFrustrated[component] != true;
        }

        Nullity = int.CreateSaturating(Share.CountComponents(ComponentCount, component => IsSingularComponent[component]));
        NonZeroCount = (2 * Share.EdgeCount(graph)) + Share.RowCount(RowCount) - emptyRows;
        Kind = hasPositiveEntry ? SddmMatrixKind.Sdd : Share.Peers.Any(haveExcess.AsSpan().Contains(true)) ? SddmMatrixKind.Sddm : SddmMatrixKind.Laplacian;
    }

    public int RowCount => Graph.RowCount;

    /// <summary>Both triangles and the diagonal.</summary>
    public long NonZeroCount { get; }

    public long EdgeCount => Graph.EdgeCount;

    public SddmMatrixKind Kind { get; }

    public int ComponentCount => Components.Count;

    public bool IsSingular => Nullity > 0;

    public ReadOnlyCollection<string> Names => RowNames.List;

    /// <summary>What its import or conversion warned of.</summary>
    public ReadOnlyCollection<string> Warnings { get; internal set; } = new BriefList<string>([]);

    internal WeightedGraph Graph { get; }

    internal RowNames RowNames { get; }

    internal RowShare Share => RowNames.Share;

    /// <summary>Null unless its file placed the vertices.</summary>
    internal VertexCoordinates? Coordinates { get; set; }

    internal Components Components { get; }

    /// <summary>Null when no entry off the diagonal is positive.</summary>
    internal RowSigns? Signs { get; }

    /// <summary>One entry a component. A singular one's null vector is its rows' signs: all ones on a Laplacian.</summary>
    internal bool[] IsSingularComponent { get; }

    internal int Nullity { get; }

    /// <summary>The largest weight or excess, or 1 for a zero matrix. Dividing by it frees a computation of the user's units.</summary>
    internal double Scale { get; }

    /// <summary>Kept by <see cref="SddmReduction.Of"/>.</summary>
    internal SddmReduction? Reduction { get; set; }

    /// <summary>M·x, for any form of vector that the cmdlets take.</summary>
    public double[] Multiply(object x) => Product(VectorInput.From(x).Bind(RowNames));

    public Matrix<double> ToMathNet() => Matrix<double>.Build.SparseOfIndexed(RowCount, RowCount, Entries());

    public override string ToString() => FormattableString.Invariant($"{Kind} matrix, {RowCount:N0} rows, {NonZeroCount:N0} nonzeros");

    internal double Diagonal(int row) => _givenDiagonal?[row] ?? Graph.Diagonal(row);

    /// <summary>The nonzeros of both triangles and the diagonal, row by row.</summary>
    internal IEnumerable<(int Row, int Column, double Value)> Entries()
    {
        for (int row = 0; row < RowCount; row++)
        {
            if (Diagonal(row) is not 0 and var diagonal)
            {
                yield return (row, row, diagonal);
            }

            for (int entry = Graph.Offsets[row]; entry < Graph.Offsets[row + 1]; entry++)
            {
                yield return (row, Graph.Columns[entry], -Graph.Weights[entry]);
            }
        }
    }

    /// <summary>M·x on this thread, by the iteration's own product.</summary>
    internal double[] Product(double[] x)
    {
        using var team = Team.Uncounted(1);
        using var workspace = new Workspace(team);
        SddmReduction reduction = SddmReduction.Of(this, team);
        Slab<OneLane> lifted = workspace.Take<OneLane>(reduction.Graph.RowCount), image = workspace.Take<OneLane>(reduction.Graph.RowCount);
        reduction.Lift([x], new OneLane(1), lifted, team);
        new GraphOperator<OneLane>(reduction.Graph, workspace).Apply(lifted, image);
        return reduction.Lower(image, new OneLane(1), 1, team)[0];
    }

    [MethodImpl(Compile.Hot)]
    private static (bool HasPositiveEntry, double Scale, long EmptyRows) Survey(WeightedGraph graph, RowShare share)
    {
        (double lowest, double highest, int emptyRows) = (graph.Lightest, Math.Max(0, graph.Heaviest), 0);
        for ((int row, int end) = share.Owned(0, graph.RowCount); row < end; row++)
        {
            highest = graph.Excess[row] > highest ? graph.Excess[row] : highest;
            emptyRows += graph.Degree(row) == 0 && graph.Excess[row] == 0 ? 1 : 0;
        }

        double scale = share.Peers.Largest(Math.Max(highest, -lowest));
        return (share.Peers.Any(lowest < 0), scale > 0 ? scale : 1, share.Peers.Sum(emptyRows));
    }
}
