using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>The paper's Solve box. It keeps t_i = D_i⁻¹·b_i in place of b_i, so that each step is one pass over A_i.</summary>
internal sealed class Solve<T> : ILinearOperator<T>
    where T : unmanaged, ILanes<T>
{
    private const int RowsPerTask = 1 << 13;

    private readonly SquaringStage _stage;
    private readonly Team _team;

    /// <summary>What each level takes in, and what it hands on. The second is the next level's first unless rows merge.</summary>
    private readonly Slab<T>[] _t, _next;

    /// <summary>For a merged level, the mean over each group of what the level before handed on.</summary>
    private readonly Slab<T>[] _means;

    public Solve(SquaringStage stage, Workspace workspace)
    {
        SquaringLevel[] levels = stage.Levels;
        (_stage, _team, _t, _next) = (stage, workspace.Team, new Slab<T>[levels.Length], new Slab<T>[levels.Length]);
        _means = Array.ConvertAll(levels, level => level.Merge is null ? default : workspace.Take<T>(level.RowCount));
        for (int i = 0; i < levels.Length; i++)
        {
            _t[i] = i == 0 ? default : levels[i].Merge is null ? _next[i - 1] : workspace.Take<T>(levels[i].RowCount);
            _next[i] = workspace.Take<T>(levels[i].RowCount);
        }
    }

    [MethodImpl(Compile.Hot)]
    public void Apply(Slab<T> input, Slab<T> output)
    {
        SquaringLevel[] levels = _stage.Levels;
        _t[0] = output;
        var start = new Start(_stage, input, output);
        _team.Run(ref start, Team.ChunkCount(_stage.RowCount, RowsPerTask));

        // Steps 1 and 2: b_{i+1} = (I + A_i·D_i⁻¹)·b_i, and x_d = D_d⁻¹·b_d.
        for (int i = 0; i < levels.Length; i++)
        {
            Restrict(i);
            double[] nextNorms = levels[i + 1 < levels.Length && levels[i + 1].Merge is null ? i + 1 : i].Norms;
            levels[i].Weights.Multiply(_t[i], new Forward<T>(levels[i].Owns, nextNorms, _t[i], _next[i]), 0, levels[i].Weights.TaskCount, _team);
        }

        // Step 3: x_i = ½·(D_i⁻¹·b_i + (I + D_i⁻¹·A_i)·x_{i+1}), written over t_i.
        for (int i = levels.Length - 1; i >= 0; i--)
        {
            levels[i].Weights.Multiply(_next[i], new Backward(levels[i].Owns, levels[i].Norms, _next[i], _t[i]), 0, levels[i].Weights.TaskCount, _team);
            Extend(i);
        }
    }

    /// <summary>A merged row's b is the sum of its members'.</summary>
    private void Restrict(int i)
    {
        (double[] units, double[] norms, RowMerge? merge) = (_stage.Levels[i].Units, _stage.Levels[i].Norms, _stage.Levels[i].Merge);
        merge?.ForGroups(_team, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            Span<T> means = _means[i].Span, t = _t[i].Span;
            merge.Average<T>(_next[i - 1].Span, means, from, to);
            for (int group = from; group < to; group++)
            {
                t[group] = merge.Masses[group] / units[group] * norms[group] * means[group];
            }
        });
    }

    /// <summary>Each member keeps how its D⁻¹·b differs from the group's mean, and takes the merged row's x for that mean.</summary>
    private void Extend(int i)
    {
        if (_stage.Levels[i].Merge?.GroupOf is { } groupOf)
        {
            _team.ForRanges(groupOf.Length, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
            {
                Span<T> members = _next[i - 1].Span[from..to], means = _means[i].Span, x = _t[i].Span;
                ReadOnlySpan<int> groups = groupOf.AsSpan(from, members.Length);
                for (int k = 0; k < members.Length; k++)
                {
                    members[k] = members[k] - means[groups[k]] + x[groups[k]];
                }
            });
        }
    }

    private readonly struct Start(SquaringStage stage, Slab<T> b, Slab<T> t) : IJob
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            (double[] norms, double[] units, double gain) = (stage.Levels[0].Norms, stage.Levels[0].Units, stage.Gain);
            for (int row = task * RowsPerTask, last = (int)Math.Min(units.Length, (long)row + RowsPerTask); row < last; row++)
            {
                t[row] = norms[row] / units[row] * (gain * b[row]);
            }
        }
    }

    private readonly struct Backward(double[] owns, double[] norms, Slab<T> x, Slab<T> t) : IRowFinisher<T>
    {
        [MethodImpl(Compile.Inline)]
        public void Finish(nint row, T sum) => t[(int)row] = 0.5 * (t[(int)row] + (norms[row] * (sum + (owns[row] * x[(int)row]))));
    }
}

/// <summary>next = D⁻¹·(D_i + A_i)·t, for the D whose norms are given.</summary>
internal readonly struct Forward<T>(double[] owns, double[] norms, Slab<T> t, Slab<T> next) : IRowFinisher<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Compile.Inline)]
    public void Finish(nint row, T sum) => next[(int)row] = norms[row] * (sum + (owns[row] * t[(int)row]));
}
