using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>
/// Brings vectors of an <see cref="SddmReduction"/> into range: opposite on twins, and on singular components of zero
/// mean or, inside an iteration, balanced and grounded at the heaviest row.
/// </summary>
internal sealed class RangeProjection
{
    /// <summary>Rows in a task. A component that spans tasks is summed in pieces, in a fixed order.</summary>
    private const int RowsPerTask = 1 << 14;

    private readonly WeightedGraph _graph;
    private readonly SddmMatrix _matrix;

    /// <summary>The matrix's numbers for the singular components that have rows here.</summary>
    private readonly int[] _components = [];

    // The rows of singular components, component by component, cut into pieces at components' and tasks' ends.
    private readonly int[] _rows = [];
    private readonly int[] _pieceRows = [0];
    private readonly int[] _componentPieces = [0];
    private readonly int[] _taskPieces = [0];
    private readonly (int Row, int Twin)[] _twins = [];

    private int[]? _anchors;
    private long[]? _rowCounts;

    public RangeProjection(SddmReduction reduction)
    {
        (_graph, _matrix) = (reduction.Graph, reduction.Matrix);
        if (reduction.Matrix.IsSingular)
        {
            (_rows, int[] ends) = GroupSingularRows(reduction);
            (_pieceRows, _componentPieces, _taskPieces) = CutIntoPieces(ends);
            _components = [.. Enumerable.Range(0, _matrix.ComponentCount).Where(component => ends[component] > (component > 0 ? ends[component - 1] : 0))];
        }

        if (reduction.HasTwins)
        {
            _twins = PairTwins(reduction);
        }
    }

    public Bound<T> Bind<T>(Workspace workspace)
        where T : unmanaged, ILanes<T> => new Bound<T>(this, workspace);

    [MethodImpl(Compile.Hot)]
    private static (int[] Rows, int[] Ends) GroupSingularRows(SddmReduction reduction)
    {
        (int[] componentOf, bool[] singular) = (reduction.Matrix.Components.Of, reduction.Matrix.IsSingularComponent);
        int[] places = new int[singular.Length + 1];
        RowShare share = reduction.Matrix.Share;
        (int first, int end) = share.Owned(0, componentOf.Length);
        foreach (int component in componentOf.AsSpan(first..end))
        {
            places[component + 1] += singular[component] ? 1 : 0;
        }

        RowPartition.Accumulate(places);
        int[] rows = LargeArrays.Uninitialized<int>(places[^1]);
        for (int row = 0; row < reduction.Graph.RowCount; row++)
        {
            int component = singular.Length == 1 ? 0 : componentOf[reduction.MatrixRow(row)];
            if (singular[component] && (share.IsWhole || share.Owns(reduction.MatrixRow(row))))
            {
                rows[places[component]++] = row;
            }
        }

        return (rows, places);
    }

    private static (int[] PieceRows, int[] ComponentPieces, int[] TaskPieces) CutIntoPieces(int[] ends)
    {
        List<int> pieceRows = [0], componentPieces = [0], taskPieces = [0];
        int at = 0;
        foreach (int end in ends)
        {
            while (at < end)
            {
                at = Math.Min(end, ((at / RowsPerTask) + 1) * RowsPerTask);
                pieceRows.Add(at);
                if (at == end)
                {
                    componentPieces.Add(pieceRows.Count - 1);
                }

                if (at % RowsPerTask == 0 || at == ends[^1])
                {
                    taskPieces.Add(pieceRows.Count - 1);
                }
            }
        }

        return ([.. pieceRows], [.. componentPieces], [.. taskPieces]);
    }

    private static (int Row, int Twin)[] PairTwins(SddmReduction reduction)
    {
        int[] places = new int[reduction.Matrix.RowCount];
        IEnumerable<int> rows = Enumerable.Range(0, reduction.Graph.RowCount);
        foreach (int row in rows.Where(row => !reduction.IsTwin(row)))
        {
            places[reduction.MatrixRow(row)] = row;
        }

        return [.. rows.Where(reduction.IsTwin).Select(twin => (places[reduction.MatrixRow(twin)], twin))];
    }

    /// <summary>The row of largest diagonal in each singular component, or −1 where another process has it.</summary>
    [MethodImpl(Compile.Hot)]
    private int[] FindAnchors(Team team)
    {
        int[] anchors = new int[_componentPieces.Length - 1];
        double[] diagonals = anchors.Length > 0 ? _graph.KeptDiagonals(team) : [];
        for (int component = 0; component < anchors.Length; component++)
        {
            ReadOnlySpan<int> rows = _rows.AsSpan(_pieceRows[_componentPieces[component]].._pieceRows[_componentPieces[component + 1]]);
            int anchor = rows[0];
            foreach (int row in rows)
            {
                anchor = diagonals[row] > diagonals[anchor] ? row : anchor;
            }

            anchors[component] = anchor;
        }

        (double Diagonal, int Rank)[] best = [.. anchors.Select(anchor => (diagonals[anchor], _matrix.Share.Peers.Rank))];
        Unite(best, (-1, -1), (first, second) => second.Diagonal > first.Diagonal ? second : first);
        return [.. anchors.Select((anchor, component) => best[component].Rank == _matrix.Share.Peers.Rank ? anchor : -1)];
    }

    private long[] CountRows()
    {
        long[] counts = [.. _components.Select((_, component) => _pieceRows[_componentPieces[component + 1]] - _pieceRows[_componentPieces[component]])];
        Unite(counts, 0, (first, second) => first + second);
        return counts;
    }

    /// <summary>Combines each singular component's value with those of other processes.</summary>
    private void Unite<TValue>(TValue[] values, TValue neutral, Func<TValue, TValue, TValue> combine)
        where TValue : unmanaged
    {
        if (!_matrix.Share.IsWhole && _matrix.IsSingular)
        {
            var all = new TValue[_matrix.ComponentCount];
            Array.Fill(all, neutral);
            for (int component = 0; component < values.Length; component++)
            {
                all[_components[component]] = values[component];
            }

            _matrix.Share.Unite(all, combine);
            for (int component = 0; component < values.Length; component++)
            {
                values[component] = all[_components[component]];
            }
        }
    }

    internal sealed class Bound<T>(RangeProjection range, Workspace workspace) : IProjection<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly PartialSums<T> _pieceValues = new(workspace, range._pieceRows.Length - 1);
        private readonly T[] _componentValues = new T[range._components.Length];
        private readonly IHalo? _halo = range._matrix.Share.Halo;

        private int[] Anchors => range._anchors ??= range.FindAnchors(workspace.Team);

        public void Balance(Slab<T> loads) => Balance(loads, T.All(1));

        /// <summary>Only in the lanes where <paramref name="lanes"/> is 1.</summary>
        [MethodImpl(Compile.Hot)]
        public void Balance(Slab<T> loads, T lanes)
        {
            int[] anchors = Anchors;
            FindValues(loads, null);
            for (int component = 0; component < anchors.Length; component++)
            {
                if (anchors[component] >= 0)
                {
                    loads[anchors[component]] -= lanes * _componentValues[component];
                }
            }

            OpposeTwins(loads);
        }

        public void Ground(Slab<T> potentials)
        {
            Subtract(potentials, Anchors);
            if (range._matrix.IsSingular)
            {
                _halo?.Fill(potentials.Span);
            }
        }

        /// <summary>The orthogonal projection.</summary>
        public void Project(Slab<T> vector)
        {
            Subtract(vector, null);
            _halo?.Fill(vector.Span);
        }

        /// <summary>Finds each component's value at its anchor, or else its sum.</summary>
        [MethodImpl(Compile.Hot)]
        private void FindValues(Slab<T> vector, int[]? anchors)
        {
            if (anchors is null)
            {
                RunPieces(vector, subtract: false);
            }

            for (int component = 0; component < _componentValues.Length; component++)
            {
                _componentValues[component] = anchors is null ? _pieceValues.Total(range._componentPieces[component], range._componentPieces[component + 1])
                    : anchors[component] >= 0 ? vector[anchors[component]] : default;
            }

            range.Unite(_componentValues, default, (first, second) => first + second);
        }

        /// <summary>Takes from each component its anchor's value, or else its mean.</summary>
        [MethodImpl(Compile.Hot)]
        private void Subtract(Slab<T> vector, int[]? anchors)
        {
            long[] rowCounts = range._rowCounts ??= range.CountRows();
            FindValues(vector, anchors);
            for (int component = 0; component + 1 < range._componentPieces.Length; component++)
            {
                (int first, int last) = (range._componentPieces[component], range._componentPieces[component + 1]);
                T level = anchors is null ? 1.0 / rowCounts[component] * _componentValues[component] : _componentValues[component];
                for (int piece = first; piece < last; piece++)
                {
                    _pieceValues[piece] = level;
                }
            }

            RunPieces(vector, subtract: true);
            OpposeTwins(vector);
        }

        private void RunPieces(Slab<T> vector, bool subtract)
        {
            if (range._rows.Length > 0)
            {
                var job = new MeanJob(range, vector, _pieceValues, subtract);
                workspace.Team.Run(ref job, range._taskPieces.Length - 1);
            }
        }

        private void OpposeTwins(Slab<T> vector)
        {
            if (range._twins.Length > 0)
            {
                var job = new TwinJob(range._twins, vector);
                workspace.Team.Run(ref job, Team.ChunkCount(range._twins.Length, RowsPerTask));
            }
        }

        private readonly struct MeanJob(RangeProjection range, Slab<T> vector, PartialSums<T> pieceValues, bool subtract) : IJob
        {
            [MethodImpl(Compile.Hot)]
            public void Execute(int task, int worker)
            {
                Span<T> x = vector.Span;
                for (int piece = range._taskPieces[task]; piece < range._taskPieces[task + 1]; piece++)
                {
                    ReadOnlySpan<int> rows = range._rows.AsSpan(range._pieceRows[piece]..range._pieceRows[piece + 1]);
                    if (subtract)
                    {
                        T mean = pieceValues[piece];
                        foreach (int row in rows)
                        {
                            x[row] -= mean;
                        }

                        continue;
                    }

                    T even = default, odd = rows.Length % 2 == 1 ? x[rows[^1]] : default;
                    for (int i = 1; i < rows.Length; i += 2)
                    {
                        even += x[rows[i - 1]];
                        odd += x[rows[i]];
                    }

                    pieceValues[piece] = even + odd;
                }
            }
        }

        private readonly struct TwinJob((int Row, int Twin)[] twins, Slab<T> vector) : IJob
        {
            [MethodImpl(Compile.Hot)]
            public void Execute(int task, int worker)
            {
                foreach ((int row, int twin) in twins.AsSpan(task * RowsPerTask, Math.Min(RowsPerTask, twins.Length - (task * RowsPerTask))))
                {
                    vector[row] = 0.5 * (vector[row] - vector[twin]);
                    vector[twin] = -1.0 * vector[row];
                }
            }
        }
    }
}
