using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>One process's rows of a matrix, with the ties of its components to the other processes.</summary>
internal sealed class MatrixShare : RowShare
{
    private readonly Ownership _asRead;
    private readonly long[]? _places;

    private Components? _components;

    /// <summary>Of each component's first row.</summary>
    private long[] _starts = [];
    private bool[] _startsHere = [];

    /// <summary>From each component to the process that read its first row, which numbers them without gaps.</summary>
    private Links? _meetings;
    private int _meetingCount;

    /// <summary>For rows as they were read.</summary>
    public MatrixShare(LocalRows rows)
        : this(rows, rows.Owners, null)
    {
    }

    private MatrixShare(LocalRows rows, Ownership asRead, long[]? places)
        : base(rows.Peers, rows.First, rows.End) => (Rows, _asRead, _places) = (rows, asRead, places);

    public LocalRows Rows { get; }

    public override IHalo Halo => Rows.Halo;

    public override long Place(int row) => _places?[row] ?? Rows.Id(row);

    /// <summary>The same matrix after its rows have gone along some links.</summary>
    public MatrixShare Moved(LocalRows rows, Links links)
    {
        long[] Carry(Func<int, long> value)
        {
            long[] carried = rows.Unset();
            links.Push<long>(Rows.Each(value), carried, (_, arrived) => arrived);
            rows.Halo.Fill<long>(carried);
            return carried;
        }

        var moved = new MatrixShare(rows, _asRead, Carry(Place));
        moved.Adopt(Carry(row => _starts[_components!.Of[row]]));
        return moved;
    }

    public override Components FindComponents(WeightedGraph graph, Team team)
    {
        if (_components is null)
        {
            team.Progress("Finding components", 0);
            Adopt(SpreadComponents.Label(new(Rows, graph), Components.Find(graph, team), team));
        }

        return _components!;
    }

    [MethodImpl(Compile.Hot)]
    public override void Unite<T>(Span<T> ofComponents, Func<T, T, T> combine)
    {
        using Workspace buffers = Links.Buffers();
        Span<T> arrived = _meetings!.Send<T>(ofComponents, buffers), united = buffers.Take<T>(_meetingCount).Span;
        for (int at = 0, met = 0; at < arrived.Length; at++)
        {
            int meeting = _meetings.Targets[at];
            (united[meeting], met) = meeting == met ? (arrived[at], met + 1) : (combine(united[meeting], arrived[at]), met);
        }

        _meetings.Pull(united, ofComponents);
    }

    public override long CountComponents(int count, Func<int, bool> holds) => Peers.Sum(base.CountComponents(count, component => _startsHere[component] && holds(component)));

    /// <param name="labels">For each row, the place of its component's first.</param>
    [MethodImpl(Compile.Hot)]
    private void Adopt(long[] labels)
    {
        var sets = new DisjointSets(labels.Length);
        Dictionary<long, int> firstRows = [];
        for (int row = 0; row < labels.Length; row++)
        {
            sets.Join(row, row > 0 && labels[row] == labels[row - 1] ? row - 1 : Known(firstRows, labels[row], row));
        }

        _components = Components.From(sets);
        (_starts, _startsHere) = (new long[_components.Count], new bool[_components.Count]);
        for (int row = 0; row < labels.Length; row++)
        {
            _starts[_components.Of[row]] = labels[row];
            _startsHere[_components.Of[row]] |= Owns(row) && Place(row) == labels[row];
        }

        Dictionary<long, int> meetings = [];
        _meetings = Links.To(_asRead, _starts).Renumbered(null, row => Known(meetings, row, meetings.Count));
        _meetingCount = meetings.Count;
    }

    /// <summary>The value of a key, which is the one given if the key is new.</summary>
    private static int Known(Dictionary<long, int> table, long key, int fresh)
    {
        ref int value = ref CollectionsMarshal.GetValueRefOrAddDefault(table, key, out bool isKnown);
        return isKnown ? value : value = fresh;
    }
}
