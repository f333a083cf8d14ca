using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Auto;

/// <summary>
/// Finds the rows on which a stage leaves an error, such as a mesh that hangs on a graph which mixes quickly. A random
/// error is damped on the upper part of the spectrum, and wherever it still stands out, the rows are slow.
/// </summary>
internal static class SlowRows
{
    /// <summary>These steps leave a hundredth of every mode in the interval. A sampled stage may pass the diagonal's bound of 2.</summary>
    private const int Steps = 9;

    private static readonly Spectrum s_damped = new(0.2, 2.2);

    /// <summary>What stands out, of errors that start at 1. A cluster of k rows keeps 1/√k, and a plane a sixth.</summary>
    private const double LeastError = 0.04;

    /// <summary>A row with this share of its diagonal in edges to slow rows is slow too. On a grid that fills every hole.</summary>
    private const double EnclosingShare = 0.45;

    /// <summary>Null if none is slow, or if those that are hold more than this share of the entries.</summary>
    public static bool[]? TryFind(SddmReduction reduction, ChainStage stage, double mostShare, int seed, Team team)
    {
        using var workspace = new Workspace(team);
        PreconditionedSystem<OneLane> system = StageSystem.Bind<OneLane>(reduction, stage, workspace) with { Range = new NoProjection<OneLane>() };
        (Slab<OneLane> errors, Slab<OneLane> loads, Slab<OneLane> found) = (system.Space.Take(), system.Space.Take(), system.Space.Take());
        ulong key = new KeyedRandom(seed, -3, 0).NextBits();
        team.ForRanges(errors.Length, RowPartition.RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                // Not signs, whose sum over a small cluster is often zero.
                errors[row] = OneLane.All((long)KeyedRandom.Mix(key + (ulong)row) * (Math.Sqrt(3) / long.MaxValue));
            }
        });
        system.Matrix.Apply(errors, loads);
        new Chebyshev<OneLane>(system, s_damped, Steps).Apply(loads, found);
        system.Space.Combine(OneLane.All(1), errors, OneLane.All(-1), found, errors);
        return TryEnclose(reduction.Graph, errors, (long)(mostShare * reduction.Graph.EntryCount), workspace);
    }

    /// <summary>The rows whose error stands out, and those where it only passes through zero: an edge left out there would pin the mesh to ground.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool[]? TryEnclose(WeightedGraph graph, Slab<OneLane> errors, long mostEntries, Workspace workspace)
    {
        (bool[] isSlow, double[] diagonals) = (new bool[graph.RowCount], graph.KeptDiagonals(workspace.Team));
        (Slab<int> slow, Slab<double> slowWeights) = (workspace.Take<int>(graph.RowCount), workspace.TakeZeroed<double>(graph.RowCount));
        (int count, long entries) = (0, 0);
        for (int row = 0; row < isSlow.Length; row++)
        {
            if (!(Math.Abs(errors[row].Value) < LeastError))
            {
                (isSlow[row], slow[count++], entries) = (true, row, entries + graph.Degree(row));
            }
        }

        for (int at = 0; at < count && entries <= mostEntries; at++)
        {
            for (int entry = graph.Offsets[slow[at]]; entry < graph.Offsets[slow[at] + 1]; entry++)
            {
                int row = graph.Columns[entry];
                if (!isSlow[row] && (slowWeights[row] += graph.Weights[entry]) >= EnclosingShare * diagonals[row])
                {
                    (isSlow[row], slow[count++], entries) = (true, row, entries + graph.Degree(row));
                }
            }
        }

        return count > 0 && entries <= mostEntries ? isSlow : null;
    }
}
