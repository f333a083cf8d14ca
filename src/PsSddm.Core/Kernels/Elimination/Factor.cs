using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>The columns that an elimination left, renumbered in elimination order and laid out for the two sweeps.</summary>
internal sealed unsafe class Factor : IDisposable
{
    private const int RowsPerTask = 1 << 12;

    /// <summary>Rows between the prefetch of a column and its copying.</summary>
    private const int RowsAhead = 16;

    /// <summary>Bounds on the entries in a task of a sweep: small levels need small tasks, and large ones long streams.</summary>
    private const int LeastTaskWork = 1 << 9, MostTaskWork = 1 << 15;

    /// <summary>A level with less work is quicker on one thread than a barrier is.</summary>
    private const int LeastSharedWork = 1 << 12;

    private const int TasksPerLevel = 128;

    private readonly Workspace _workspace;
    private readonly int[] _order, _places, _levelStarts;
    private readonly double[] _inversePivots;
    private readonly Slab<int> _columnOffsets, _rowOffsets;
    private readonly Slab<RowEntry> _columns;

    public Factor(LiveGraph graph, int[] order, int[] levelStarts, double scale, Team team)
    {
        (_workspace, _order, _levelStarts) = (new Workspace(team), order, levelStarts);
        int rows = order.Length, eliminated = levelStarts[^1];
        _inversePivots = LargeArrays.Uninitialized<double>(eliminated);
        _places = LargeArrays.Uninitialized<int>(rows);
        try
        {
            (_columnOffsets, _rowOffsets) = (_workspace.Take<int>(rows + 1), _workspace.Take<int>(rows + 1));
            team.ForRanges(rows, RowsPerTask, (from, to, _) => Place(from, to));

            // Passes in the graph's order read each cache line of its rows once, and not once a level.
            team.ForRanges(rows, RowsPerTask, (from, to, _) => Measure(graph, scale, from, to));
            _columnOffsets[0] = _rowOffsets[0] = 0;
            RowPartition.Accumulate(() => _columnOffsets.Span, team);
            RowPartition.Accumulate(() => _rowOffsets.Span, team);
            _columns = _workspace.Take<RowEntry>(_columnOffsets[eliminated]);
            team.ForRanges(rows, RowsPerTask / 2, (from, to, _) => CopyColumns(graph, from, to));
        }
        catch
        {
            _workspace.Dispose();
            throw;
        }
    }

    /// <summary>Each row's place in the order of elimination.</summary>
    public int[] Places => _places;

    public Triangles ToTriangles()
    {
        int rows = _order.Length;
        Triangle backward = Lay(_columnOffsets, _columns, _levelStarts);
        Triangle forward = Lay(_rowOffsets, Transpose(), [.. _levelStarts, rows]);
        int[] levelEntries = new int[_levelStarts.Length];
        for (int level = 0; level < levelEntries.Length; level++)
        {
            levelEntries[level] = _columnOffsets[_levelStarts[level]];
        }

        return new Triangles(_levelStarts, levelEntries, _inversePivots, forward, backward);
    }

    public void Dispose() => _workspace.Dispose();

    [MethodImpl(Compile.Hot)]
    private void Place(int from, int to)
    {
        for (int place = from; place < to; place++)
        {
            _places[_order[place]] = place;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Measure(LiveGraph graph, double scale, int from, int to)
    {
        for (int index = from; index < to; index++)
        {
            LiveRow* row = graph.Rows + index;
            int place = _places[index];
            bool eliminated = place < _inversePivots.Length;
            (_columnOffsets[place + 1], _rowOffsets[place + 1]) = (eliminated ? row->Count : 0, row->Predecessors);
            if (eliminated)
            {
                // The last row of a singular component has no pivot, and is held at zero.
                _inversePivots[place] = row->Excess > 0 ? 1 / row->Excess / scale : 0;
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void CopyColumns(LiveGraph graph, int from, int to)
    {
        (int[] places, Slab<int> offsets) = (_places, _columnOffsets);
        for (int index = from; index < to; index++)
        {
            int soon = Math.Min(index + RowsAhead, to - 1);
            Prefetch.Line(graph.Rows[soon].Edges);
            Prefetch.Line(_columns.Pointer + offsets[places[soon]] + 8);
            var entry = (RowEntry*)graph.Rows[index].Edges;
            for (RowEntry* target = _columns.Pointer + offsets[places[index]], end = _columns.Pointer + offsets[places[index] + 1]; target < end; entry++)
            {
                *target++ = new(places[entry->Column], entry->Value);
            }
        }
    }

    /// <summary>Each row gets its entries in the order of their columns.</summary>
    private Slab<RowEntry> Transpose()
    {
        Team team = _workspace.Team;
        Slab<RowEntry> transposed = _workspace.Take<RowEntry>(_columns.Length);
        Slab<int> cursors = _workspace.Take<int>(_order.Length);
        team.ForRanges(cursors.Length, RowsPerTask, (from, to, _) => _rowOffsets.Span[from..to].CopyTo(cursors.Span[from..]));
        Mailboxes<Entry>.Carry(_columns.Length, Send, new Placer(cursors.Pointer, transposed.Pointer), team);
        return transposed;
    }

    [MethodImpl(Compile.Hot)]
    private void Send(int from, int to, Mailboxes<Entry>.Outbox outbox)
    {
        ReadOnlySpan<int> offsets = _columnOffsets.Span;
        RowEntry* columns = _columns.Pointer;
        for (int entry = from, source = RowPartition.RowOf(from, offsets); entry < to; entry++)
        {
            source = RowPartition.RowOf(entry, source, offsets);
            outbox.Send(new(columns[entry].Column, new(source, columns[entry].Value)));
        }
    }

    private Triangle Lay(Slab<int> offsets, Slab<RowEntry> entries, int[] levelStarts)
    {
        List<int> taskBounds = [0];
        int[] levelTasks = new int[levelStarts.Length];
        for (int level = 0; level + 1 < levelStarts.Length; level++)
        {
            int first = levelStarts[level], rows = levelStarts[level + 1] - first;
            int total = offsets[first + rows] - offsets[first] + rows, work = total < LeastSharedWork ? LeastSharedWork : Math.Clamp(Team.ChunkCount(total, TasksPerLevel), LeastTaskWork, MostTaskWork);
            foreach (int bound in RowPartition.ByWork(offsets.Span[first..], rows, work))
            {
                if (first + bound > taskBounds[^1])
                {
                    taskBounds.Add(first + bound);
                }
            }

            levelTasks[level + 1] = taskBounds.Count - 1;
        }

        return new Triangle(SlicedRows.Build(offsets, entries, _order.Length, [.. taskBounds], _workspace.Team), levelTasks);
    }

    private readonly record struct Entry(int Row, RowEntry Content) : ILetter;

    private readonly struct Placer(int* cursors, RowEntry* transposed) : IReader<Entry>
    {
        [MethodImpl(Compile.Hot)]
        public void Read(ReadOnlySpan<Entry> letters)
        {
            foreach (ref readonly Entry letter in letters)
            {
                Prefetch.Line(transposed + cursors[letter.Row]);
            }

            foreach (ref readonly Entry letter in letters)
            {
                transposed[cursors[letter.Row]++] = letter.Content;
            }
        }
    }
}
