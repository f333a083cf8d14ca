using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>
/// Lists all rows breadth first. Whenever the queue is long, tasks share the reading of its rows, which is what misses the
/// cache. What they find joins the queue in their order, which gives that of a plain search at any thread count.
/// </summary>
internal sealed class BreadthFirstSearch(WeightedGraph graph, Workspace workspace)
{
    /// <summary>Rows of the queue between the prefetch of a row's columns and their use, and as many again for its offset.</summary>
    private const int LookAhead = 12;

    /// <summary>A shorter queue is not worth a barrier.</summary>
    private const int LeastSharedRows = 1 << 10;

    private const int LeastTaskRows = 64, TasksPerWorker = 4;

    /// <summary>A task remembers about this many rows, and so lists few twice. Appending them is serial.</summary>
    private const int RecentRows = 1 << 11;

    private readonly Team _team = workspace.Team;
    private readonly int[] _queue = LargeArrays.Uninitialized<int>(graph.RowCount);

    // A bit for each row, so that every worker's cache holds them all.
    private readonly Slab<uint> _seen = workspace.TakeZeroed<uint>((graph.RowCount >> 5) + 1);
    private readonly Slab<int>[] _found = new Slab<int>[TasksPerWorker * workspace.Team.Size];

    [MethodImpl(Compile.Hot)]
    public int[] Run()
    {
        for (int root = 0, head = 0, tail = 0; tail < _queue.Length;)
        {
            if (head == tail)
            {
                tail = Append([root++], tail);
            }
            else if (tail - head >= LeastSharedRows)
            {
                (head, tail) = (tail, Share(head, tail));
            }
            else
            {
                tail = Append(Neighbours(head++, tail), tail);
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

    /// <summary>Appends those of the rows that are new, and returns the end of the queue.</summary>
    [MethodImpl(Compile.Inline)]
    private int Append(ReadOnlySpan<int> rows, int tail)
    {
        Span<int> queue = _queue;
        Span<uint> seen = _seen.Span;
        for (int i = 0; i < rows.Length && tail < queue.Length; i++)
        {
            ref uint word = ref seen[rows[i] >> 5];
            queue[tail] = rows[i];
            tail += (int)(~word >> rows[i]) & 1;
            word |= 1u << rows[i];
        }

        return tail;
    }

    /// <summary>Appends the new neighbours of all the rows that wait, and returns the end of the queue.</summary>
    [MethodImpl(Compile.Hot)]
    private int Share(int head, int tail)
    {
        int tasks = Math.Min((tail - head) / LeastTaskRows, _found.Length), end = tail;
        int[] counts = new int[tasks];
        int Start(int task) => head + (int)((long)(tail - head) * task / tasks);
        _team.For(tasks, (task, _) => counts[task] = Find(task, Start(task), Start(task + 1)));
        for (int task = 0; task < tasks; task++)
        {
            end = Append(_found[task].Span[..counts[task]], end);
        }

        return end;
    }

    /// <summary>Lists the neighbours of some of the queue that were unseen when this round began, and returns their count.</summary>
    [MethodImpl(Compile.Hot)]
    private int Find(int task, int from, int to)
    {
        Span<int> found = _found[task].Span;
        ReadOnlySpan<uint> seen = _seen.Span;
        Span<int> recent = stackalloc int[RecentRows];
        recent.Fill(-1);
        int count = 0;
        for (int place = from; place < to; place++)
        {
            ReadOnlySpan<int> neighbours = Neighbours(place, to);
            if (found.Length - count < neighbours.Length)
            {
                _found[task] = workspace.Take<int>((int)Math.Min(2L * (count + neighbours.Length + to - from), graph.EntryCount));
                found[..count].CopyTo(_found[task].Span);
                found = _found[task].Span;
            }

            foreach (int column in neighbours)
            {
                ref int last = ref recent[column & (RecentRows - 1)];
                found[count] = column;
                count += (int)(~seen[column >> 5] >> column) & (last != column ? 1 : 0);
                last = column;
            }
        }

        return count;
    }
}
