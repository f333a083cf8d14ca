using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using PsSddm.Chains;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Runtime;

namespace PsSddm.Benchmarks;

/// <summary>A pass beside a copy loop that moves as many bytes on the same threads. Rates are bytes read and written a second, as medians of alternating runs.</summary>
public static class Bandwidth
{
    private const int Repeats = 15, Steps = 5;
    private const int VectorsPerTask = 1 << 13;

    /// <summary>The matrix-vector product in doubles.</summary>
    public static (double Bytes, double Rate, double Copy) OfProduct(InverseChain chain)
    {
        using var team = new Team();
        using var workspace = new Workspace(team);
        PreconditionedSystem<OneLane> system = StageSystem.Bind<OneLane>(chain.Reduction, chain.Root, workspace);
        (Slab<OneLane> x, Slab<OneLane> y) = (system.Space.Take(), system.Space.Take());
        x.Span.Fill(new OneLane(1));

        // A column an entry, and its weight unless all are equal; an offset, an excess, x and y a row.
        double bytes = ((chain.Reduction.Graph.IsUniform ? 4.0 : 12.0) * chain.Reduction.Graph.EntryCount) + (28.0 * x.Length);
        return BesideCopy(bytes, () => Seconds(() => system.Matrix.ApplyWithEnergy(x, y)), team);
    }

    /// <summary>One iteration of a large solve, from runs of a few.</summary>
    public static (double Bytes, double Rate, double Copy) OfIteration(InverseChain chain)
    {
        using var team = new Team();
        using var context = SolveContext.Open(chain, team);
        using var scratch = new Workspace(team);
        PreconditionedSystem<OneSingle> system = context.System<OneSingle>(scratch);
        (Slab<OneLane> x, Slab<OneSingle> r, var iteration) = (scratch.TakeVector<OneLane>(system.Space.RowCount), system.Space.Take(), new ConjugateGradient<OneSingle, OneLane>(system));
        OneSingle[] loads = Array.ConvertAll(ProblemFile.Probe(r.Length, 1), load => new OneSingle((float)load));
        return BesideCopy(
            IterationBytes.Of(chain),
            () =>
            {
                x.Span.Clear();
                loads.CopyTo(r.Span);
                var run = new LaneRun(1, Steps);
                return Seconds(() => iteration.Run(x, r, [run])) / run.Steps;
            },
            team);
    }

    /// <summary>What a second thread gains in the copy loop, which is about the most that a pass over so many bytes can gain.</summary>
    public static double CopyGain(double bytes)
    {
        static double Rate(double moved, int threads)
        {
            using var team = new Team(threads);
            return BesideCopy(moved, () => 1, team).Copy;
        }

        return Rate(bytes, 2) / Rate(bytes, 1);
    }

    private static (double Bytes, double Rate, double Copy) BesideCopy(double bytes, Func<double> time, Team team)
    {
        using var workspace = new Workspace(team);
        int length = (int)(bytes / 2 / Vector<byte>.Count);
        (Slab<Vector<double>> source, Slab<Vector<double>> target) = (workspace.TakeZeroed<Vector<double>>(length), workspace.TakeZeroed<Vector<double>>(length));
        double[] pass = new double[Repeats], copy = new double[Repeats];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            pass[repeat] = time();
            copy[repeat] = Seconds(() => team.ForRanges(length, VectorsPerTask, (from, to, _) => Copy(source.Span[from..to], target.Span[from..to])));
        }

        return (bytes, bytes / pass.Order().ElementAt(Repeats / 2), bytes / copy.Order().ElementAt(Repeats / 2));
    }

    private static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    [MethodImpl(Compile.Hot)]
    private static void Copy(Span<Vector<double>> source, Span<Vector<double>> target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = source[i];
        }
    }
}
