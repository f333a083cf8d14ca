using System.Runtime.CompilerServices;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Levels;

/// <param name="Lowest">The least eigenvalue of Z·M that the probe met, or 0 if it failed.</param>
/// <param name="Height">A bound on the entries of M⁻¹·d, for the diagonal d.</param>
internal readonly record struct ProbeResult(double Lowest, double Height, int Steps);

/// <summary>
/// Shows that a stage misses no weakly tied cluster, which a solve's own residual cannot. Every row gets a load equal
/// to its diagonal, so every cluster must send current through its ties, and Z·r stays near 1 on it until that is solved.
/// </summary>
internal static class ClusterProbe
{
    /// <summary>The probe passes when Z·r is below this on every row.</summary>
    private const double Solved = 0.5;

    /// <summary>Past this, the rounding of the potentials swallows the loads, and the probe would pass for nothing.</summary>
    private const double HighestPotential = 1e11;

    /// <summary>Twice what a residual of half the load leaves in doubt, since Z·r only stands for r over the diagonal.</summary>
    private const double HeightMargin = 4;

    /// <param name="patience">See <see cref="LaneRun.Patience"/>.</param>
    public static ProbeResult Run(SddmReduction reduction, ChainStage stage, int mostSteps, int patience, Team team) =>
        StageSystem.SinglesSuit(reduction, stage) && reduction.Graph.RowCount >= StageSystem.LeastRowsInSingles
            ? Run<OneSingle>(reduction, stage, mostSteps, patience, team)
            : Run<OneLane>(reduction, stage, mostSteps, patience, team);

    private static ProbeResult Run<T>(SddmReduction reduction, ChainStage stage, int mostSteps, int patience, Team team)
        where T : unmanaged, ILanes<T>
    {
        using var workspace = new Workspace(team);

        // A copy in slices costs about three products, and halves each of the dozens that follow.
        PreconditionedSystem<T> system = StageSystem.Bind<T>(reduction, stage, workspace);
        system = Lanes.IsSingle<T>() && !reduction.Graph.IsUniform ? system with { Matrix = new SlicedGraphOperator<T>(new SlicedGraph(reduction.Graph, workspace), workspace) } : system;
        var wide = new VectorSpace<OneLane>(workspace, reduction.Graph.RowCount);
        (Slab<OneLane> x, Slab<T> r, double[] diagonals) = (wide.Take(), system.Space.Take(), reduction.Graph.KeptDiagonals(team));
        double unit = Math.ScaleB(1, -2 * Math.ILogB(reduction.Matrix.Scale) / 3);
        wide.Clear(x);
        team.ForRanges(r.Length, VectorPass.ChunkRows, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                r[row] = T.All(reduction.IsTwin(row) ? -unit * diagonals[row] : unit * diagonals[row]);
            }
        });
        var run = new LaneRun(1, mostSteps) { ResidualGoal = double.MaxValue, CorrectionGoal = _ => Solved * unit, Foresees = false, Patience = patience };
        new ConjugateGradient<T, OneLane>(system).Run(x, r, [run]);
        double height = wide.LargestSize(x).Value / unit;
        return new(run.End == RunEnd.Goal && height <= HighestPotential ? Math.Clamp(run.LowestEigenvalue(), 0, 1) : 0, HeightMargin * height, run.Steps);
    }
}
