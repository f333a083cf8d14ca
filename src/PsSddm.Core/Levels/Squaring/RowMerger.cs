using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static PsSddm.Sampling.Points;

namespace PsSddm.Levels.Squaring;

/// <summary>
/// Finds the rows that a level's square cannot tell apart. Random vectors follow the chain's own walk from level to
/// level, so two rows agree in them as far as walks from the two end up in the same places.
/// </summary>
internal sealed class RowMerger
{
    /// <summary>Steps of the walk at the first level, and at each later one. More tells near rows from far ones better.</summary>
    private const int FirstSteps = 4, Steps = 2;

    /// <summary>At first, rows merge if their squared distance is at most this times that of a step. More shrinks faster, and costs iterations.</summary>
    private const double FirstReach = 1.3;

    /// <summary>A squared distance below this share of a row's own squared size means that the walk has mixed there.</summary>
    private const float Mixed = 1e-5f;

    /// <summary>Only an edge with this share of a row's diagonal can merge it, which bounds the harm of a chance agreement.</summary>
    private const float LeastShare = 1f / 32;

    /// <summary>Rounds of pairing: more leaves fewer rows to join a pair, for a pass over those that are left.</summary>
    private const int Rounds = 2;

    /// <summary>A merge that leaves more than this share of the rows is not worth its two passes in every solve.</summary>
    private const double MostKeptShare = 0.85;

    /// <summary>Keeps a squared distance inside the range of singles.</summary>
    private const int WidestExponent = 40;

    private const int RowsPerTask = 1 << 12, None = -1;

    private readonly Team _team;
    private readonly int _leastRows;
    private readonly Slab<int> _choices, _partners;
    private readonly Slab<float> _limits;
    private Slab<EightSingles> _points, _spare;
    private int _steps = FirstSteps;

    /// <param name="leastRows">A smaller level is left as it is.</param>
    public RowMerger(double[] units, int leastRows, int seed, Workspace workspace)
    {
        int rows = units.Length;
        (_team, _leastRows, _points, _spare) = (workspace.Team, leastRows, workspace.Take<EightSingles>(rows), workspace.Take<EightSingles>(rows));
        (_choices, _partners, _limits) = (workspace.Take<int>(rows), workspace.Take<int>(rows), workspace.Take<float>(rows));
        _team.ForRanges(rows, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            var random = new KeyedRandom(seed, -3, from);
            for (int row = from; row < to; row++)
            {
                // Equal mass on every row.
                float size = (float)Math.Clamp(1 / Math.Sqrt(units[row]), 1.0 / (1L << WidestExponent), 1L << WidestExponent) / (1 << 15);
                Vector128<short> bits = Vector128.Create(random.NextBits(), random.NextBits()).AsInt16();
                _points[row] = new(size * Vector256.ConvertToSingle(Vector256.WidenLower(bits.ToVector256Unsafe())));
            }
        });
    }

    /// <summary>Takes each level in turn, in both its forms. Returns null if too few of its rows can merge.</summary>
    public RowMerge? Find(Splitting split, SquaringLevel level)
    {
        int rows = level.RowCount;
        if (rows < _leastRows)
        {
            return null;
        }

        for (int step = 0; step < _steps; step++)
        {
            level.Weights.Multiply(_points, new Step(level.Owns, level.Norms, _points, _spare), 0, level.Weights.TaskCount, _team);
            (_points, _spare) = (_spare, _points);
        }

        _steps = Steps;
        int[] groupOf = Group(split).Number(out int groups, _team);
        if (groups > MostKeptShare * rows)
        {
            return null;
        }

        var merge = new RowMerge(groupOf, groups, level, _team);
        merge.Average(_points, _spare, _team);
        (_points, _spare) = (_spare, _points);
        return merge;
    }

    /// <summary>Rows that choose each other pair off, in rounds, and a row that is left over joins the nearest pair.</summary>
    private DisjointSets Group(Splitting split)
    {
        var groups = new DisjointSets(split.RowCount, _team);

        // The errors of successive merges multiply, so the later ones, which save little, are more careful.
        float reach = (float)(FirstReach * Math.Sqrt(Math.Sqrt((double)split.RowCount / _points.Length)));
        _team.ForRanges(split.RowCount, RowsPerTask, (from, to, _) => Measure(split, reach, from, to));
        for (int round = 1; round <= Rounds; round++)
        {
            _team.ForRanges(split.RowCount, RowsPerTask, (from, to, _) => Pair(from, to));
            bool joinsPairs = round == Rounds;
            _team.ForRanges(split.RowCount, RowsPerTask, (from, to, _) => Choose(split, joinsPairs, from, to));
        }

        _team.ForRanges(split.RowCount, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                if (_choices[row] != None)
                {
                    groups.Join(row, _choices[row]);
                }
            }
        });
        return groups;
    }

    /// <summary>Sets how far each row may reach, from the mean square of a step, and makes its first choice.</summary>
    [MethodImpl(Compile.Hot)]
    private void Measure(Splitting split, float reach, int from, int to)
    {
        Span<EightSingles> points = _points.Span;
        for (int row = from; row < to; row++)
        {
            (EightSingles own, float norm, float step, long nearest) = (points[row], (float)(split.Units[row] * split.Rows[row].InverseDiagonal), 0, long.MaxValue);
            foreach (RowEntry entry in split.Row(row))
            {
                (float share, float distance) = (norm * entry.Value, DistanceSquared(own, points[entry.Column]));
                step += share * distance;
                nearest = Nearer(nearest, distance, entry.Column, share >= LeastShare);
            }

            _limits[row] = (reach * step) + (Mixed * DistanceSquared(own, default));
            (_choices[row], _partners[row]) = (Within(nearest, _limits[row]), None);
        }
    }

    /// <summary>A candidate is its distance's bits above its row, so the least of them needs no branch.</summary>
    [MethodImpl(Compile.Inline)]
    private static long Nearer(long nearest, float distance, int row, bool isOpen)
    {
        long candidate = ((((long)BitConverter.SingleToInt32Bits(distance) << 32) | (uint)row) | ((isOpen ? 1L : 0L) - 1)) & long.MaxValue, gain = candidate - nearest;
        return nearest + (gain & (gain >> 63));
    }

    [MethodImpl(Compile.Inline)]
    private static int Within(long nearest, float limit) => BitConverter.Int32BitsToSingle((int)(nearest >> 32)) <= limit ? (int)nearest : None;

    [MethodImpl(Compile.Hot)]
    private void Pair(int from, int to)
    {
        for (int row = from; row < to; row++)
        {
            int choice = _choices[row];
            _partners[row] = choice != None && _choices[choice] == row ? choice : None;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Choose(Splitting split, bool joinsPairs, int from, int to)
    {
        Span<EightSingles> points = _points.Span;
        Span<int> partners = _partners.Span;
        for (int row = from; row < to; row++)
        {
            if (partners[row] == None)
            {
                (EightSingles own, float norm, long nearest) = (points[row], (float)(split.Units[row] * split.Rows[row].InverseDiagonal), long.MaxValue);
                foreach (RowEntry entry in split.Row(row))
                {
                    nearest = Nearer(nearest, DistanceSquared(own, points[entry.Column]), entry.Column, (norm * entry.Value >= LeastShare) & ((partners[entry.Column] != None) == joinsPairs));
                }

                _choices[row] = Within(nearest, _limits[row]);
            }
        }
    }

    /// <summary>next = (¼·I + ¾·D⁻¹·A)·x, which damps the spectrum's negative end too.</summary>
    private readonly struct Step(double[] owns, double[] norms, Slab<EightSingles> x, Slab<EightSingles> next) : IRowFinisher<EightSingles>
    {
        [MethodImpl(Compile.Inline)]
        public void Finish(nint row, EightSingles sum) => next[(int)row] = (0.75 * norms[row] * sum) + (((0.75 * norms[row] * owns[row]) - 0.5) * x[(int)row]);
    }
}
