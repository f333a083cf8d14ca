using System.Runtime.InteropServices;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels.Squaring;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Analysis.Quality;

/// <summary>Definition 4.1, measured on a finished chain level by level.</summary>
internal static class ChainDefinition
{
    /// <summary>Of the solves inside Lanczos, and so the least ε that can be told from zero.</summary>
    private const double SolveTolerance = 1e-6;

    /// <summary>Up to this top end of M⁺·D, Lanczos resolves the bottom end too.</summary>
    private const double ResolvedSpread = 100;

    public static ChainLevelQuality[] Measure(InverseChain chain, bool exact, Team team)
    {
        if (chain.Root is not SquaringStage stage)
        {
            team.Warning($"Definition 4.1 is about squaring chains, so the levels of this {chain.Method} chain are listed without measurements. Leave out -PerLevel to measure it as a whole.");
            return [.. chain.Levels.Select(level => new ChainLevelQuality(level))];
        }

        if (exact)
        {
            ExactSpectrum.RequireSmall(stage.RowCount);
        }

        List<ChainLevelQuality> results = [];
        Level level = new(stage, 0, exact, team);
        for (int index = 0; index < stage.Levels.Length; index++)
        {
            team.Progress("Measuring levels", (double)index / stage.Levels.Length);
            Level? next = index + 1 < stage.Levels.Length ? new(stage, index + 1, exact, team) : null;
            results.Add(new ChainLevelQuality(chain.Levels[index])
            {
                Epsilon = next is null ? 0 : level.DistanceOfSquare(next),
                DiagonalEpsilon = next is null ? 0 : (next.Merge?.Masses ?? level.Diagonal).Zip(next.Diagonal, (a, b) => a == b ? 0 : Math.Abs(Math.Log(a / b))).Max(),
                SpectralGap = level.Gap(),
            });
            level = next ?? level;
        }

        // The last level is an exact square, with eigenvalues in [0, ρ²] (Proposition 5.1), so Proposition 5.4 gives (c).
        double gap = results[^1].SpectralGap!.Value, lastGap = gap * (2 - gap);
        results.Add(new ChainLevelQuality(chain.Levels[^1]) { Epsilon = Math.Abs(Math.Log(lastGap)), SpectralGap = lastGap });
        return [.. results];
    }

    private sealed class Level
    {
        private readonly SddmMatrix _matrix;
        private readonly double[] _units, _norms;

        public Level(SquaringStage stage, int index, bool exact, Team team)
        {
            (_units, _norms, Diagonal) = (stage.Levels[index].Units, stage.Levels[index].Norms, stage.Levels[index].Diagonal());
            _matrix = new SddmMatrix(stage.Levels[index].Graph(team), RowNames.Numbered(_units.Length), team);
            (Pencil, Merge) = (new Pencil(_matrix, exact, team), stage.Levels[index].Merge);
        }

        public double[] Diagonal { get; }

        public Pencil Pencil { get; }

        public RowMerge? Merge { get; }

        /// <summary>Condition (a). A merged level is taken as it acts on this one's rows, so the merge's own error counts.</summary>
        public double DistanceOfSquare(Level next) => (next.Merge is { } merge
            ? Pencil.Measure(MultiplyBySquare, next.Pencil, (solve, b) => SolveThrough(merge, solve, b), SolveTolerance)
            : next.Pencil.Measure(MultiplyBySquare, SolveTolerance)).Epsilon;

        /// <summary>(D⁻¹ + P·(M⁺ − (Pᵀ·D·P)⁻¹)·Pᵀ)·b, for the merged level's M.</summary>
        private double[] SolveThrough(RowMerge merge, Func<double[], double[]> solve, double[] b)
        {
            double[] sums = new double[merge.GroupCount];
            for (int row = 0; row < b.Length; row++)
            {
                sums[merge.GroupOf[row]] += b[row];
            }

            double[] x = solve(sums);
            return [.. merge.GroupOf.Select((group, row) => Diagonal[row] > 0 ? (b[row] / Diagonal[row]) - (sums[group] / merge.Masses[group]) + x[group] : 0)];
        }

        /// <summary>(D − A·D⁻¹·A)·x = M·(2x − D⁻¹·M·x), in which nothing large cancels.</summary>
        private double[] MultiplyBySquare(double[] x)
        {
            double[] inner = _matrix.Product(x);
            for (int row = 0; row < x.Length; row++)
            {
                inner[row] = (2 * x[row]) - (inner[row] * _norms[row] / _units[row]);
            }

            return _matrix.Product(inner);
        }

        /// <summary>1 − ρ(D⁻¹A), from the spectrum of M⁺·D, whose values are 1/(1 − λ).</summary>
        public double Gap()
        {
            var nullSpace = new NullSpace(_matrix.Graph, _matrix.Components);
            Spectrum spectrum = Pencil.Measure(
                x =>
                {
                    double[] image = [.. x];
                    nullSpace.Remove(MemoryMarshal.Cast<double, OneLane>(image.AsSpan()), _units, _norms);
                    for (int row = 0; row < x.Length; row++)
                    {
                        image[row] *= Diagonal[row];
                    }

                    return image;
                },
                SolveTolerance);

            // On a definite matrix the top end is the radius (Perron and Frobenius). The other end is lost in rounding only where the top end decides.
            double top = 1 / spectrum.Highest, bottom = 2 - (1 / spectrum.Lowest);
            return Math.Min(1, nullSpace.Exists && spectrum.Highest < ResolvedSpread ? Math.Min(top, bottom) : top);
        }
    }
}
