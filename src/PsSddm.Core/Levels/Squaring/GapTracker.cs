using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>
/// Estimates each level's spectral gap, 1 − ρ(D⁻¹A) off the null space, by the power method. One vector is carried
/// from level to level, and a step at level i is worth 2^i steps at the first, so a few steps a level are enough.
/// </summary>
internal sealed class GapTracker
{
    /// <summary>Steps at a level whose gap looks too small.</summary>
    private const int LeastSteps = 2;

    /// <summary>Steps before a gap is believed: more finds a slow mode that hides behind many faster ones.</summary>
    private const int ConfirmingSteps = 12;

    private const int RowsPerTask = 1 << 12;

    private readonly Team _team;
    private readonly double[] _sums;
    private NullSpace _nullSpace;
    private Slab<OneLane> _x, _image;

    public GapTracker(double[] units, NullSpace nullSpace, int seed, Workspace workspace)
    {
        (_team, _nullSpace) = (workspace.Team, nullSpace);
        (_x, _image) = (workspace.Take<OneLane>(units.Length), workspace.Take<OneLane>(units.Length));
        _sums = new double[Team.ChunkCount(units.Length, RowsPerTask)];

        // Equal mass on every row, and positive, as the slowest mode of a definite matrix is.
        _team.ForRanges(units.Length, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            var random = new KeyedRandom(seed, -2, from);
            for (int row = from; row < to; row++)
            {
                _x[row] = new(random.NextDouble() / Math.Sqrt(units[row]));
            }
        });
    }

    /// <summary>An upper bound on the gap, which is taken further only while it stays above <paramref name="goal"/>.</summary>
    public double Estimate(SquaringLevel level, double goal)
    {
        if (level.Merge is { } merge)
        {
            merge.Average(_x, _image, _team);
            (_x, _image, _nullSpace) = (_image, _x, _nullSpace.Merged(merge));
        }

        double length = Rescale(level, 0, 1), gap = 1;
        for (int step = 0; length > 0 && step < (gap >= goal ? ConfirmingSteps : LeastSteps); step++)
        {
            level.Weights.Multiply(_x, new Forward<OneLane>(level.Owns, level.Norms, _x, _image), 0, level.Weights.TaskCount, _team);
            length = Rescale(level, 1 / length, -1 / length);
            gap = 1 - length;
        }

        return gap;
    }

    /// <summary>x ← a·image + b·x, less its part in the null space. Returns its length in the norm of D.</summary>
    private double Rescale(SquaringLevel level, double a, double b)
    {
        Combine(level, a, b);
        if (_nullSpace.Exists)
        {
            _nullSpace.Remove(_x.Span, level.Units, level.Norms);
            Combine(level, 0, 1);
        }

        return Math.Sqrt(_sums.Take(Team.ChunkCount(level.RowCount, RowsPerTask)).Sum());
    }

    private void Combine(SquaringLevel level, double a, double b) =>
        _team.ForRanges(level.RowCount, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            Span<OneLane> x = _x.Span[from..to], image = a == 0 ? x : _image.Span[from..to];
            ReadOnlySpan<double> norms = level.Norms.AsSpan(from, x.Length), units = level.Units.AsSpan(from, x.Length);
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                double value = norms[i] > 0 ? (a * image[i].Value) + (b * x[i].Value) : 0;
                x[i] = new(value);
                sum += value == 0 ? 0 : value * (value * units[i] / norms[i]);
            }

            _sums[from / RowsPerTask] = sum;
        });
}
