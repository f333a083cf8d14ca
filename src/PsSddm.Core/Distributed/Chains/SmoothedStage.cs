using System.Runtime.CompilerServices;
using PsSddm.Distributed.Graphs;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Chains;

/// <summary>One process's groups, as in a <see cref="GroupedLevel"/>.</summary>
internal sealed record LocalGroups(int[] Blocks, int[] OfRows, int[] BlockGroups);

/// <summary>
/// An aggregation level across processes. It takes a grid's Jacobi steps (<see cref="GridPlan"/>), on any graph, because
/// those give the same result wherever the borders lie. Before each product the ghosts are filled.
/// </summary>
/// <param name="boost">Multiplies the correction.</param>
/// <param name="polynomial">See <see cref="AggregationStage"/>.</param>
internal sealed class SmoothedStage(SpreadGraph graph, double[] diagonals, LocalGroups groups, double boost, (double A, double B) polynomial, HandOverStage next) : SpreadStage
{
    public override long Bytes => (12L * graph.Graph.EntryCount) + (24L * graph.Rows.Count) + next.Bytes;

    public override void Describe(List<ChainLevel> levels)
    {
        levels.Add(new(levels.Count, ChainLevelKind.Aggregation, graph.Rows.Owners.Count, graph.Graph.EntryCount));
        next.Describe(levels);
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => new Bound<T>(graph, diagonals, groups, boost, polynomial, next.Bind<T>(workspace), workspace);

    private sealed class Bound<T> : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        private const int RowsPerTask = 1 << 14;

        private readonly LocalGroups _groups;
        private readonly (double Boost, double A, double B) _factors;
        private readonly Links _halo;
        private readonly Team _team;
        private readonly GraphOperator<T> _matrix;
        private readonly VectorSpace<T> _space;
        private readonly ILinearOperator<T> _next;
        private readonly Slab<T> _inverses, _image, _secondInput, _grouped, _corrections;

        public Bound(SpreadGraph graph, double[] diagonals, LocalGroups groups, double boost, (double A, double B) polynomial, ILinearOperator<T> next, Workspace workspace)
        {
            (_groups, _factors, _halo, _team, _next) = (groups, (boost, polynomial.A, polynomial.B), graph.Rows.Halo, workspace.Team, next);
            (_matrix, _space) = (new(graph.Graph, workspace), new(workspace, graph.Rows.Count));
            (_inverses, _image, _secondInput) = (_space.Take(), _space.Take(), polynomial.B == 0 ? default : _space.Take());
            int slots = GroupedLevel.SpareSlot(groups.BlockGroups[^1], groups.Blocks.Length);
            (_grouped, _corrections) = (workspace.Take<T>(slots), workspace.Take<T>(slots));
            Invert(diagonals, _inverses.Span);
        }

        public void Apply(Slab<T> input, Slab<T> output)
        {
            Cycle(input, output);
            if (_factors.B != 0)
            {
                Multiply(output);
                _space.Combine(T.All(_factors.A), input, T.All(-_factors.B), _image, _secondInput);
                Cycle(_secondInput, output);
            }
        }

        [MethodImpl(Compile.Hot)]
        private static void Invert(double[] diagonals, Span<T> inverses)
        {
            for (int row = 0; row < diagonals.Length; row++)
            {
                inverses[row] = T.All(diagonals[row] > 0 ? 1 / diagonals[row] : 0);
            }
        }

        private void Cycle(Slab<T> b, Slab<T> x)
        {
            _space.Clear(x);
            _space.Clear(_image);
            Step(0, b, x);
            Smooth(1, b, x);

            Multiply(x);
            _grouped.Span.Clear();
            _team.For(_groups.Blocks.Length - 1, (block, _) => Restrict(b.Span, _groups.Blocks[block], _groups.Blocks[block + 1]));
            _next.Apply(_grouped, _corrections);
            _team.ForRanges(x.Length, RowsPerTask, (from, to, _) => Prolong(x.Span, from, to));
            Smooth(0, b, x);
        }

        private void Multiply(Slab<T> x)
        {
            _halo.Fill(x.Span);
            _matrix.Apply(x, _image);
        }

        private void Smooth(int firstStep, Slab<T> b, Slab<T> x)
        {
            for (int step = firstStep; step < GridPlan.Dampings.Length; step++)
            {
                Multiply(x);
                Step(step, b, x);
            }
        }

        private void Step(int step, Slab<T> b, Slab<T> x) => _team.ForRanges(x.Length, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            T damping = T.All(GridPlan.Dampings[step]);
            Span<T> answer = x.Span[from..to], loads = b.Span.Slice(from, answer.Length), image = _image.Span.Slice(from, answer.Length), inverses = _inverses.Span.Slice(from, answer.Length);
            for (int row = 0; row < answer.Length; row++)
            {
                answer[row] += damping * inverses[row] * (loads[row] - image[row]);
            }
        });

        [MethodImpl(Compile.Hot)]
        private void Restrict(Span<T> b, int from, int to)
        {
            Span<T> grouped = _grouped.Span, image = _image.Span;
            int[] groups = _groups.OfRows;
            for (int row = from; row < to; row++)
            {
                grouped[groups[row]] += b[row] - image[row];
            }
        }

        [MethodImpl(Compile.Hot)]
        private void Prolong(Span<T> x, int from, int to)
        {
            Span<T> corrections = _corrections.Span;
            (int[] groups, T boost) = (_groups.OfRows, T.All(_factors.Boost));
            for (int row = from; row < to; row++)
            {
                x[row] += boost * corrections[groups[row]];
            }
        }
    }
}
