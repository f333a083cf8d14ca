using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Auto;

/// <summary>A solve with a random right-hand side, which tells how good a chain is.</summary>
internal static class Trial
{
    /// <summary>What a trial costs, in solves of a block.</summary>
    public const double Solves = 2;

    /// <summary>r·Zr falls by this many decades in a trial, and by that many in a solve at the default tolerance.</summary>
    private const double Decades = 10, SolveDecades = 15;

    private const int MostSteps = 130;

    /// <summary>About how many iterations a solve takes.</summary>
    public static int Iterations(SddmReduction reduction, ChainStage stage, int seed, Team team)
    {
        bool inSingles = StageSystem.SinglesSuit(reduction, stage) && reduction.Graph.RowCount >= StageSystem.LeastRowsInSingles;
        int? steps = (inSingles ? Steps<OneSingle>(reduction, stage, seed, team) : null) ?? Steps<OneLane>(reduction, stage, seed, team);
        return (int)Math.Round((steps ?? MostSteps) * SolveDecades / Decades);
    }

    /// <summary>Null if the iteration broke down.</summary>
    private static int? Steps<T>(SddmReduction reduction, ChainStage stage, int seed, Team team)
        where T : unmanaged, ILanes<T>
    {
        using var workspace = new Workspace(team);
        PreconditionedSystem<T> system = StageSystem.Bind<T>(reduction, stage, workspace);
        var wide = new VectorSpace<OneLane>(workspace, reduction.Graph.RowCount);
        (Slab<OneLane> x, Slab<T> r, double[] diagonals) = (wide.Take(), system.Space.Take(), reduction.Repaired.KeptDiagonals(team));
        wide.Clear(x);

        // Entries of ±√diagonal excite the slowest modes as much as any, and make r·Zr about the number of rows.
        ulong key = new KeyedRandom(seed, -2, 0).NextBits();
        team.ForRanges(r.Length, 1 << 14, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                r[row] = T.All((((long)KeyedRandom.Mix(key + (ulong)row) >> 63) | 1) * Math.Sqrt(diagonals[row]));
            }
        });
        var run = new LaneRun(1, MostSteps) { EnergyGoal = Math.Pow(10, -Decades) * r.Length };
        new ConjugateGradient<T, OneLane>(system).Run(x, r, [run]);
        return run.End == RunEnd.Goal || run.Steps >= MostSteps ? run.Steps : null;
    }
}
