using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>A row of the graph that is being eliminated. Once it is gone, its storage holds its column of the factor.</summary>
internal unsafe struct LiveRow
{
    /// <summary>Parallel edges stay apart, and edges to eliminated rows stay until their room is needed.</summary>
    public LiveEdge* Edges;
    public int Count;
    public int Capacity;

    /// <summary>Edges to live rows, parallel ones included.</summary>
    public int Degree;

    /// <summary>Eliminated rows that had this one as a neighbour: its entries in the forward sweep.</summary>
    public int Predecessors;

    /// <summary>The excess; after elimination, the pivot.</summary>
    public double Excess;
}

/// <summary>What one elimination does to one neighbour: it gains an edge and some excess, and loses some edges.</summary>
/// <param name="Loss">Twice the edges lost, plus one if the eliminated row's column has an entry for this row.</param>
internal readonly record struct RowUpdate(int Row, LiveEdge Gained, int Loss, int PackedExcess) : ILetter;

/// <summary>The Schur complement so far, updated in place, with weights divided by the matrix's scale.</summary>
internal sealed unsafe class LiveGraph
{
    /// <summary>Edges that a worker reserves at a time for rows that outgrow their place.</summary>
    private const int LargestReserve = 1 << 20;

    /// <summary>Keeps workers' reserves on separate cache lines.</summary>
    private const int ReserveStride = 8;

    private readonly Workspace _workspace;
    private readonly Slab<LiveEdge>[] _reserves;
    private readonly int _reserveSize;

    public LiveGraph(WeightedGraph graph, double scale, Workspace workspace, Thinning? thinning = null)
    {
        (_workspace, RowCount) = (workspace, graph.RowCount);
        _reserves = new Slab<LiveEdge>[workspace.Team.Size * ReserveStride];
        _reserveSize = Math.Clamp(graph.EntryCount / workspace.Team.Size, 256, LargestReserve);
        Rows = workspace.Take<LiveRow>(RowCount).Pointer;
        States = workspace.Take<byte>(RowCount).Pointer;
        Classes = workspace.Take<byte>(RowCount).Pointer;
        graph.ForChunks(workspace.Team, (from, to, worker) => Copy(graph, 1 / scale, thinning, from, to, ref _reserves[worker * ReserveStride]));
    }

    public int RowCount { get; }

    public LiveRow* Rows { get; }

    /// <summary>See <see cref="RowState"/>.</summary>
    public byte* States { get; }

    /// <summary>Each live row's class of degree.</summary>
    public byte* Classes { get; }

    /// <summary>Applies updates to rows that no other worker touches meanwhile.</summary>
    [MethodImpl(Compile.Hot)]
    public void Apply(ReadOnlySpan<RowUpdate> updates, int worker)
    {
        LiveRow* rows = Rows;
        byte* states = States, classes = Classes;
        foreach (ref readonly RowUpdate update in updates)
        {
            Prefetch.Line(rows + update.Row);
        }

        foreach (ref readonly RowUpdate update in updates)
        {
            Prefetch.Line(rows[update.Row].Edges);
            Prefetch.Line(rows[update.Row].Edges + rows[update.Row].Count);
            states[update.Row] = RowState.Waiting;
        }

        foreach (ref readonly RowUpdate update in updates)
        {
            LiveRow* row = rows + update.Row;
            if (row->Count == row->Capacity)
            {
                MakeRoom(row, ref _reserves[worker * ReserveStride]);
            }

            row->Edges[row->Count++] = update.Gained;
            classes[update.Row] = RowState.Class(row->Degree += 1 - (update.Loss >> 1));
            row->Predecessors += update.Loss & 1;
            row->Excess += LiveEdge.Unpack(update.PackedExcess);
        }
    }

    /// <summary>Copies the edges to live rows, and returns how many there are. The target may be the row's own storage.</summary>
    /// <param name="clash">Negative if a neighbour stands in the way of this turn.</param>
    [MethodImpl(Compile.Inline)]
    public int CopyLiveEdges(LiveRow* row, LiveEdge* target, Turn turn, out int clash)
    {
        byte* states = States;
        (nint kept, int clashes) = (0, 0);
        for (LiveEdge* edge = row->Edges, end = edge + row->Count; edge < end; edge++)
        {
            long both = *(long*)edge;
            int other = edge->Other, state = states[other];
            *(long*)(target + kept) = both;
            kept += RowState.IsLive(state);
            clashes |= turn.Clash(other, state);
        }

        clash = clashes;
        return (int)kept;
    }

    [MethodImpl(Compile.Inline)]
    public void DropDeadEdges(LiveRow* row) => row->Count = CopyLiveEdges(row, row->Edges, default, out _);

    /// <summary>Each row starts with room for twice its edges.</summary>
    [MethodImpl(Compile.Hot)]
    private void Copy(WeightedGraph graph, double factor, Thinning? thinning, int from, int to, ref Slab<LiveEdge> reserve)
    {
        (int[] offsets, int[] columns, double[] weights, Thinning sampler) = (graph.Offsets, graph.Columns, graph.Weights, thinning ?? default);
        for (int row = from; row < to; row++)
        {
            int entry = offsets[row], end = offsets[row + 1], degree = 0;
            LiveEdge* edges = Peek(ref reserve, checked(2 * (end - entry)));
            for (; entry < end; entry++)
            {
                (double weight, int isKept) = thinning.HasValue ? sampler.Sample(row, columns[entry], weights[entry]) : (weights[entry], 1);
                edges[degree] = new LiveEdge(columns[entry], LiveEdge.PackWeight(factor * weight) | LiveEdge.OriginalFlag);
                degree += isKept;
            }

            Rows[row] = new LiveRow { Edges = edges, Count = degree, Capacity = 2 * degree, Degree = degree, Excess = factor * graph.Excess[row] };
            (States[row], Classes[row]) = (RowState.Waiting, RowState.Class(degree));
            reserve = new(edges + (2 * degree), reserve.Length - (2 * degree));
        }
    }

    /// <summary>Drops the edges to eliminated rows, and moves the row if that frees less than a quarter of it.</summary>
    [MethodImpl(Compile.Hot)]
    private void MakeRoom(LiveRow* row, ref Slab<LiveEdge> reserve)
    {
        LiveEdge* edges = row->Edges;
        if (row->Degree >= row->Capacity - (row->Capacity >> 2))
        {
            edges = Peek(ref reserve, row->Capacity = checked((2 * row->Degree) + 4));
            reserve = new(edges + row->Capacity, reserve.Length - row->Capacity);
            Prefetch.Line(reserve.Pointer + 64);
        }

        row->Count = CopyLiveEdges(row, edges, default, out _);
        row->Edges = edges;
    }

    /// <summary>The start of a reserve, renewed if it has no room for this many edges.</summary>
    [MethodImpl(Compile.Inline)]
    private LiveEdge* Peek(ref Slab<LiveEdge> reserve, int edges) => (reserve.Length < edges ? reserve = _workspace.Take<LiveEdge>(Math.Max(edges, _reserveSize)) : reserve).Pointer;
}
