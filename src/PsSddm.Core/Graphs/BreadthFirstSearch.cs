using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>
/// Lists all rows breadth first. Whenever the queue is long, tasks share it, and a row that several of them find goes to
/// the first. That gives the order of a plain search at any thread count.
/// </summary>
internal sealed class BreadthFirstSearch(WeightedGraph graph, Workspace workspace)
{
    /// <summary>Rows of the queue between the prefetch of a row's columns and their use, and as many again for its offset.</summary>
    private const int LookAhead = 8;

    /// <summary>A shorter queue is not worth three barriers.</summary>
    private const int LeastSharedRows = 1 << 11;

    private const int LeastTaskRows = 64, TasksPerWorker = 4;

    private readonly Team _team = workspace.Team;
    private readonly int[] _queue = LargeArrays.Uninitialized<int>(graph.RowCount);
    private readonly Slab<byte> _seen = workspace.TakeZeroed<byte>(graph.RowCount);
    private readonly Slab<int>[] _found = new Slab<int>[TasksPerWorker * workspace.Team.Size];
    private Slab<int> _finders;

    [MethodImpl(Compile.Hot)]
    public int[] Run()
    {
        Span<int> queue = _queue;
        Span<byte> seen = _seen.Span;
        int longest = _team.Size > 1 ? LeastSharedRows : int.MaxValue;
        for (int root = 0, head = 0, tail = 0; tail < queue.Length;)
        {
            if (head == tail)
            {
                root += seen[root..].IndexOf((byte)0);
                (queue[tail++], seen[root]) = (root, 1);
            }
            else if (tail - head >= longest)
            {
                (head, tail) = (tail, tail + Share(head, tail));
            }
            else
            {
                foreach (int column in Neighbours(head++, tail))
                {
                    if (tail < queue.Length)
                    {
                        queue[tail] = column;
                        tail += 1 - seen[column];
                        seen[column] = 1;
                    }
                }

                _team.ThrowIfCancelled();
            }
        }

        return _queue;
    }

    [MethodImpl(Compile.Inline)]
    private ReadOnlySpan<int> Neighbours(int place, int end)
    {
        if (place + (2 * LookAhead) < end)
        {
            Prefetch.Element<int>(graph.Offsets, _queue[place + (2 * LookAhead)]);
            Prefetch.Element<int>(graph.Columns, graph.Offsets[_queue[place + LookAhead]]);
        }

        return graph.Neighbours(_queue[place]);
    }

    /// <summary>Appends the new neighbours of all the rows that wait, and returns how many they are.</summary>
    private int Share(int head, int tail)
    {
        if (_finders.Length == 0)
        {
            _finders = workspace.Take<int>(_queue.Length);
            _team.ForRanges(_queue.Length, RowPartition.RowsPerTask, (from, to, _) => _finders.Span[from..to].Fill(int.MaxValue));
        }

        int tasks = Math.Min((tail - head) / LeastTaskRows, _found.Length);
        int[] counts = new int[tasks + 1];
        int Start(int task) => head + (int)((long)(tail - head) * task / tasks);
        _team.For(tasks, (task, _) => counts[task + 1] = Find(task, Start(task), Start(task + 1)));
        _team.For(tasks, (task, _) => counts[task + 1] = KeepOwn(task, _found[task].Span[..counts[task + 1]]));
        RowPartition.Accumulate(counts);
        _team.For(tasks, (task, _) => _found[task].Span[..(counts[task + 1] - counts[task])].CopyTo(_queue.AsSpan(tail + counts[task])));
        return counts[tasks];
    }

    /// <summary>Lists the unseen neighbours of some of the queue, and becomes their finder unless an earlier task does.</summary>
    [MethodImpl(Compile.Hot)]
    private int Find(int task, int from, int to)
    {
        (int count, int entries) = (0, 0);
        foreach (int row in _queue.AsSpan(from..to))
        {
            entries += graph.Degree(row);
            Prefetch.Element<int>(graph.Columns, graph.Offsets[row]);
        }

        Span<int> found = (_found[task].Length < entries ? _found[task] = workspace.Take<int>(entries + Math.Min(entries, Array.MaxLength - entries)) : _found[task]).Span, finders = _finders.Span;
        ReadOnlySpan<byte> seen = _seen.Span;
        for (int place = from; place < to; place++)
        {
            foreach (int column in Neighbours(place, to))
            {
                found[count] = column;
                count += 1 - seen[column];
            }
        }

        for (int i = 0; i < count; i++)
        {
            Prefetch.Element<int>(finders, found[Math.Min(i + (2 * LookAhead), count - 1)]);
            for (int finder = finders[found[i]]; finder > task;)
            {
                finder = Interlocked.CompareExchange(ref finders[found[i]], task, finder) is var met && met == finder ? task : met;
            }
        }

        return count;
    }

    [MethodImpl(Compile.Hot)]
    private int KeepOwn(int task, Span<int> found)
    {
        Span<int> finders = _finders.Span;
        Span<byte> seen = _seen.Span;
        int own = 0, kept = 0;
        foreach (int row in found)
        {
            found[own] = row;
            own += finders[row] == task ? 1 : 0;
        }

        foreach (int row in found[..own])
        {
            found[kept] = row;
            kept += 1 - seen[row];
            seen[row] = 1;
        }

        return kept;
    }
}
