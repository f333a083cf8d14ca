using System.Runtime.CompilerServices;
using PsSddm.Runtime;
using static PsSddm.Kernels.SliceLayout;

namespace PsSddm.Kernels;

/// <summary>
/// A scratch copy of a graph in single precision and a <see cref="SliceLayout"/>. A slice starts with one more step,
/// which holds its rows and their excess. Unused places name the row of zeros that follows every vector.
/// </summary>
internal sealed unsafe class SlicedGraph
{
    private readonly int[] _taskSlices;
    private readonly long[] _taskSteps;
    private readonly Slab<int> _lengths;
    private readonly uint* _steps;

    public SlicedGraph(WeightedGraph graph, Workspace workspace)
    {
        (RowCount, Team team, int[] chunks) = (graph.RowCount, workspace.Team, graph.Chunks);
        (_taskSlices, _taskSteps) = (new int[chunks.Length], new long[chunks.Length]);
        using var scratch = new Workspace(team);
        Slab<int> order = scratch.Take<int>(RowCount);
        team.For(TaskCount, (task, _) => (_taskSlices[task + 1], _taskSteps[task + 1]) = Arrange(graph.Offsets, chunks[task], chunks[task + 1], order.Span));
        for (int task = 0; task < TaskCount; task++)
        {
            _taskSteps[task + 1] += _taskSteps[task] + _taskSlices[task + 1];
            _taskSlices[task + 1] += _taskSlices[task];
        }

        _lengths = workspace.Take<int>(_taskSlices[^1]);
        _steps = (uint*)workspace.Take<EightSingles>(checked((int)_taskSteps[^1])).Pointer;
        team.For(TaskCount, (task, _) => Fill(graph, order.Span[chunks[task]..chunks[task + 1]], task));
    }

    public int RowCount { get; }

    public int TaskCount => _taskSlices.Length - 1;

    /// <summary>The first step of a task, or the end of the last.</summary>
    public uint* Steps(int task) => _steps + (_taskSteps[task] * StepInts);

    /// <summary>The steps that follow the first in each slice of a task.</summary>
    public ReadOnlySpan<int> Lengths(int task) => _lengths.Span[_taskSlices[task].._taskSlices[task + 1]];

    [MethodImpl(Compile.Hot)]
    private void Fill(WeightedGraph graph, ReadOnlySpan<int> order, int task)
    {
        int* step = (int*)Steps(task), lengths = _lengths.Pointer + _taskSlices[task];
        fixed (int* offsets = graph.Offsets, columns = graph.Columns)
        fixed (double* weights = graph.Weights, excess = graph.Excess)
        {
            for (int at = 0, none = RowCount; at < order.Length;)
            {
                int windowEnd = Math.Min(order.Length, ((at / Window) + 1) * Window), longest = offsets[order[at] + 1] - offsets[order[at]];
                bool shared = longest >= LongRow;
                int length = *lengths++ = shared ? Team.ChunkCount(longest, SliceRows) : longest;
                int* end = step + ((length + 1L) * StepInts);
                for (int lane = 0; lane < SliceRows; lane++)
                {
                    int row = step[lane] = shared ? order[at] : at + lane < windowEnd ? order[at + lane] : none;
                    ((float*)step)[SliceRows + lane] = row == none || (shared && lane > 0) ? 0 : (float)excess[row];
                    int* place = step + StepInts + lane;
                    for (nint entry = offsets[row] + (shared ? lane : 0), last = offsets[Math.Min(row + 1, none)], stride = shared ? SliceRows : 1; entry < last; entry += stride, place += StepInts)
                    {
                        *place = columns[entry];
                        ((float*)place)[SliceRows] = (float)weights[entry];
                    }

                    for (; place < end; place += StepInts)
                    {
                        (place[0], place[SliceRows]) = (row, 0);
                    }
                }

                at = shared ? at + 1 : Math.Min(windowEnd, at + SliceRows);
                step = end;
            }
        }
    }
}
