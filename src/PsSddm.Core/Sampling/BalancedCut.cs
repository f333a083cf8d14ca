using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Sampling;

/// <summary>
/// A balanced cut of low conductance in the manner of Orecchia and Vishnoi's BalCut: embed the rows by an accelerated
/// random walk from random vectors, and sweep along the embedding. Only products, sums and a sort are used.
/// </summary>
internal static class BalancedCut
{
    /// <summary>A cut counts when its conductance is below this. Higher gives better pieces, and cuts more edges.</summary>
    private const double Conductance = 0.2;

    /// <summary>A cut is balanced when its smaller side has this share of the volume.</summary>
    private const double Balance = 0.25;

    /// <summary>The walk damps every eigenvalue of D⁻¹L above this.</summary>
    private const double Damped = 0.2;

    /// <summary>The share of a walk's mass that moves in its last step.</summary>
    private const double LazyStep = 0.6;

    /// <summary>Steps beyond log₂ of the rows, which is what it takes for one slow mode to outgrow all the others.</summary>
    private const int ExtraSteps = 2;

    /// <summary>From this size a piece takes every lane's cut at once, where that is far below the threshold: fewer passes, for a few more cut edges.</summary>
    private const int ManyCutsRows = 1024;

    /// <summary>A sweep stops at this many places, a power of two, so only a sample of the rows is sorted.</summary>
    private const int Stops = 256;

    private const int RowsPerTask = 1 << 12;

    /// <summary>Each row's side, a bit for each cut, or null if the graph shows no cut of low conductance.</summary>
    /// <param name="graph">Connected, without excess.</param>
    public static byte[]? Find(WeightedGraph graph, double[] degrees, KeyedRandom random, Team team)
    {
        using var workspace = new Workspace(team);
        var space = new VectorSpace<FourLanes>(workspace, graph.RowCount);
        var system = new PreconditionedSystem<FourLanes>(
            space, new GraphOperator<FourLanes>(graph, workspace), new DiagonalOperator<FourLanes>(Array.ConvertAll(degrees, degree => 1 / degree), team), new NoProjection<FourLanes>());
        Slab<FourLanes> x = space.Take(), image = space.Take(), rough = space.Take();
        Scatter(x.Span, degrees, ref random);

        // Chebyshev's iteration finds the part of x with eigenvalues in [Damped, 2], and a lazy step the ripple that it leaves.
        RemoveFound(new Chebyshev<FourLanes>(system, new(Damped, 2), BitOperations.Log2((uint)graph.RowCount) + ExtraSteps), 1);
        RemoveFound(system.Inverse, LazyStep);
        FourLanes quotients = new(system.Matrix.ApplyWithEnergy(x, image).Values / Variances(degrees, x.Span).Values);
        byte[] sides = new byte[graph.RowCount];
        bool found = false, measured = false;
        foreach (int lane in Enumerable.Range(0, FourLanes.Width).OrderBy(lane => quotients.Values[lane]))
        {
            // A cut's conductance is at least half the Rayleigh quotient of its indicator.
            if (quotients.Values[lane] <= (found ? Conductance / 2 : 2 * Conductance) && (!found || sides.Length >= ManyCutsRows))
            {
                if (!measured)
                {
                    graph.ForChunks(team, (from, to, _) => CutChanges(graph, x.Span, image.Span, from, to));
                    measured = true;
                }

                found |= MarkBestCut(degrees, x, image, lane, sides, team);
            }
        }

        return found ? sides : null;

        void RemoveFound(ILinearOperator<FourLanes> inverse, double share)
        {
            system.Matrix.Apply(x, image);
            inverse.Apply(image, rough);
            space.Combine(FourLanes.All(1), x, FourLanes.All(-share), rough, x);
        }
    }

    /// <summary>Random values with an equal mass on every row.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Scatter(Span<FourLanes> x, double[] degrees, ref KeyedRandom random)
    {
        double largest = degrees.Max();
        for (int row = 0; row < x.Length; row++)
        {
            for (int lane = 0; lane < FourLanes.Width; lane++)
            {
                x[row].Lane(lane) = (random.NextDouble() - 0.5) * Math.Sqrt(largest / degrees[row]);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static FourLanes Variances(double[] degrees, Span<FourLanes> x)
    {
        (FourLanes mean, FourLanes variance, double volume) = (default, default, degrees.Sum());
        for (int row = 0; row < x.Length; row++)
        {
            mean += degrees[row] / volume * x[row];
        }

        for (int row = 0; row < x.Length; row++)
        {
            variance += degrees[row] * (x[row] - mean) * (x[row] - mean);
        }

        return variance;
    }

    /// <summary>What the cut gains as the sweep passes each row: its weight to the rows ahead, less that to the rows behind.</summary>
    [MethodImpl(Compile.Hot)]
    private static void CutChanges(WeightedGraph graph, Span<FourLanes> x, Span<FourLanes> changes, int from, int to)
    {
        for (int row = from; row < to; row++)
        {
            Vector256<double> own = x[row].Values, change = default;
            for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1]; entry++)
            {
                Vector256<double> other = x[graph.Columns[entry]].Values, weight = Vector256.Create(graph.Weights[entry]);
                change += (weight & Vector256.GreaterThan(other, own)) - (weight & Vector256.LessThan(other, own));
            }

            changes[row] = new(change);
        }
    }

    /// <summary>Marks, of the sweep's cuts of low conductance, the best balanced one or else the largest unbalanced one.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool MarkBestCut(double[] degrees, Slab<FourLanes> x, Slab<FourLanes> changes, int lane, byte[] sides, Team team)
    {
        double[] stops = new double[Math.Min(Stops, BitOperations.RoundUpToPowerOf2((uint)degrees.Length))];
        for (int stop = 0; stop < stops.Length; stop++)
        {
            stops[stop] = x[(int)((long)stop * degrees.Length / stops.Length)].Lane(lane);
        }

        // Halfway between sampled rows, so that a stop falls in the gap between two clusters.
        Array.Sort(stops);
        for (int stop = stops.Length - 1; stop > 0; stop--)
        {
            stops[stop] = (stops[stop - 1] + stops[stop]) / 2;
        }

        var tallies = new (double Volume, double Cut)[Team.ChunkCount(degrees.Length, RowsPerTask) * stops.Length];
        team.ForRanges(degrees.Length, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                ref (double Volume, double Cut) tally = ref tallies[(from / RowsPerTask * stops.Length) + LastAtMost(stops, x[row].Lane(lane))];
                tally = (tally.Volume + degrees[row], tally.Cut + changes[row].Lane(lane));
            }
        });

        (double volume, double swept, double cut, double bestScore, double edge) = (degrees.Sum(), 0, 0, 0, 0);
        for (int stop = 1; stop < stops.Length; stop++)
        {
            for (int at = stop - 1; at < tallies.Length; at += stops.Length)
            {
                (swept, cut) = (swept + tallies[at].Volume, cut + tallies[at].Cut);
            }

            double smaller = Math.Min(swept, volume - swept), conductance = cut / smaller;
            double score = smaller >= Balance * volume ? 2 - conductance : smaller / volume;
            if (stops[stop] > stops[0] && conductance < Conductance && score > bestScore)
            {
                (bestScore, edge) = (score, stops[stop]);
            }
        }

        team.ForRanges(bestScore > 0 ? sides.Length : 0, RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                sides[row] |= (byte)((x[row].Lane(lane) < edge ? 1 : 0) << lane);
            }
        });
        return bestScore > 0;
    }

    /// <summary>The last of the ascending stops that is at most the position, or the first.</summary>
    [MethodImpl(Compile.Inline)]
    private static int LastAtMost(double[] stops, double position)
    {
        int stop = 0;
        for (int step = stops.Length >> 1; step > 0; step >>= 1)
        {
            stop += step & -(stops[stop + step] <= position ? 1 : 0);
        }

        return stop;
    }
}
