using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using PsSddm.Sampling;

namespace PsSddm.Levels.Squaring;

/// <summary>Makes the next level from sampled cliques. Given a sketch, it sparsifies by resistance in the same pass.</summary>
internal sealed class SampledSquare(SplittingAssembler assembler, Slab<EightSingles> sketch, Func<int, double> edgesPerRow, int seed, Workspace workspace) : ISquarer
{
    /// <summary>The share of a level's edges that is spread by degree. The rest follow the resistances of M₀, and guard its slow modes.</summary>
    private const double NearShare = 0.5;

    /// <summary>Clique edges drawn for each edge kept: more lowers the variance, and costs build time.</summary>
    private const double DrawnPerKept = 2;

    /// <summary>A row whose excess is this share of its diagonal does not need its edges to reach the ground.</summary>
    private const double Grounded = 0.25;

    private const int RowsPerTask = 1 << 12;

    private readonly CliqueWalker?[] _walkers = new CliqueWalker[workspace.Team.Size];
    private readonly Edge[]?[] _buffers = new Edge[workspace.Team.Size][];
    private Slab<EightSingles> _sketch = sketch;
    private Slab<double> _resistances;

    public void Square(Splitting level, int index, Splitting next)
    {
        Team team = workspace.Team;
        double budget = edgesPerRow(next.RowCount), budgetEach = budget * next.RowCount / level.RowCount, nearRate = NearShare * budget;

        // The ground is member 0, and row r is member r + 1.
        var pieces = new DisjointSets(next.RowCount + 1, team);
        _resistances = _resistances.Length > 0 ? _resistances : workspace.Take<double>(next.RowCount);
        team.ForRanges(next.RowCount, RowsPerTask, (from, to, _) => FillRows(level, next, pieces, from, to));
        MergeSketch(next.Merge);

        var plan = new SquarePlan(level, index, next.Merge?.GroupOf, _resistances, _sketch, (int)(DrawnPerKept * budgetEach));
        double farRate = _sketch.Length > 0 ? RatePilot.FarRate(plan, Walker(0), nearRate, budgetEach) : double.PositiveInfinity;
        int[] bounds = RowPartition.IntoParts(level.Offsets.Span, level.RowCount, assembler.Tasks);
        team.For(assembler.Tasks, [MethodImpl(Compile.Hot)] (task, worker) =>
        {
            var filter = new ResistanceFilter(nearRate, farRate, _buffers[worker] ?? []);
            CliqueWalker walker = Walker(worker);
            for (int row = bounds[task]; row < bounds[task + 1]; row++)
            {
                walker.Walk(plan, row, ref filter);
            }

            _buffers[worker] = filter.Kept;
            Span<Edge> kept = filter.Kept.AsSpan(0, filter.Count);
            assembler.Post(task, kept);
            foreach (ref readonly Edge edge in kept)
            {
                pieces.Join(edge.From + 1, edge.To + 1);
            }
        });
        team.For(assembler.Tasks, (task, _) => Reconnect(plan, pieces, task, bounds[task], bounds[task + 1]));
        assembler.Assemble(next);
    }

    private CliqueWalker Walker(int worker) => _walkers[worker] ??= new CliqueWalker(seed, workspace);

    /// <summary>The loops and excess of the next level's rows, and their resistances.</summary>
    [MethodImpl(Compile.Hot)]
    private void FillRows(Splitting level, Splitting next, DisjointSets pieces, int from, int to)
    {
        int[]? groupOf = next.Merge?.GroupOf;
        for (int group = from; group < to; group++)
        {
            (SplitRow sum, double leaving) = (default, 0);
            foreach (int row in next.Merge is null ? new(in group) : next.Merge.Members(group))
            {
                (SplitRow own, float outward) = (level.SquareRow(row), 0);
                foreach (RowEntry entry in level.Row(row))
                {
                    outward += entry.Value * (groupOf is null || groupOf[entry.Column] != group ? 1 : 0);
                }

                (sum.Loop, sum.Excess, leaving) = (sum.Loop + own.Loop, sum.Excess + own.Excess, leaving + (level.Units[row] * outward) + level.Rows[row].Excess);
            }

            (next.Rows[group], _resistances[group]) = (sum, leaving > 0 ? 1 / leaving : 0);
            if (sum.Excess * (next.Merge is null ? level.Rows[group].InverseDiagonal : 1 / next.Merge.Masses[group]) >= Grounded)
            {
                pieces.Join(0, group + 1);
            }
        }
    }

    private void MergeSketch(RowMerge? merge)
    {
        if (merge is null || _sketch.Length == 0)
        {
            return;
        }

        (Slab<EightSingles> members, _sketch) = (_sketch, workspace.Take<EightSingles>(merge.GroupCount));
        merge.ForGroups(workspace.Team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int group = from; group < to; group++)
            {
                ReadOnlySpan<int> rows = merge.Members(group);
                ReadOnlySpan<double> shares = merge.Shares(group);

                // By differences, so that rows which agree to the last bit go on doing so.
                EightSingles first = members[rows[0]], shift = default;
                for (int i = 1; i < rows.Length; i++)
                {
                    shift += shares[i] * (members[rows[i]] - first);
                }

                _sketch[group] = first + shift;
            }
        });
    }

    /// <summary>
    /// Where the sample fell apart, the level's own edges across the break are carried over. A lazy level is within a
    /// small factor of its square, so they have about the right weight.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Reconnect(SquarePlan plan, DisjointSets pieces, int task, int from, int to)
    {
        (Splitting level, int[]? groupOf) = (plan.Level, plan.GroupOf);

        // The piece of some row is most likely the largest, and its rows need no look.
        int skipped = pieces.Find(1 + Next(level.RowCount / 2));
        EdgeList? carried = null;
        for (int row = from; row < to; row++)
        {
            int piece = pieces.Find(Next(row) + 1);
            foreach (RowEntry entry in piece == skipped ? [] : level.Row(row))
            {
                int other = pieces.Find(Next(entry.Column) + 1);
                if (other == skipped || other > piece)
                {
                    (carried ??= new()).Add(Next(row), Next(entry.Column), level.Units[row] * entry.Value);
                }
            }
        }

        if (carried is not null)
        {
            assembler.Post(assembler.Tasks + task, carried.Edges);
        }

        int Next(int row) => groupOf?[row] ?? row;
    }
}
