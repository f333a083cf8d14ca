using PsSddm.Chains;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>
/// Solves a few tiny systems on a spare core, once a process, so that the kernels are compiled by the time that the
/// shell has bound its parameters and read its matrix. The thread lives for a fraction of a second.
/// </summary>
internal static class WarmUp
{
    private static int s_started;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1 && Interlocked.Exchange(ref s_started, 1) == 0)
        {
            new Thread(TrySolveSamples) { IsBackground = true, Name = "PsSddm warm-up" }.Start();
        }
    }

    /// <summary>One sample for each thing that Auto may choose, each just large enough for that choice.</summary>
    internal static InverseChain[] SolveSamples()
    {
        using var team = Team.Uncounted(1);
        return
        [
            Solve(ModelProblems.Grid([12, 12], GridBoundary.Free, 0, team), new(), team),
            Solve(ModelProblems.Grid([92, 92], GridBoundary.Fixed, 0, team), new() { FavoursExact = false }, team),
            Solve(ModelProblems.Grid([8, 8, 8], GridBoundary.Free, 0, team), new() { Method = ChainMethod.Elimination }, team),
            Solve(ModelProblems.Complete(140, 1, team), new() { FavoursExact = false }, team),
        ];
    }

    private static void TrySolveSamples()
    {
        try
        {
            SolveSamples();
        }
        catch (Exception)
        {
            // Nothing depends on the answers, and an exception that left this thread would end the user's shell.
        }
    }

    private static InverseChain Solve(SddmMatrix matrix, ChainOptions options, Team team)
    {
        InverseChain chain = ChainBuilder.Build(matrix, options, team);
        double[] x = new double[matrix.RowCount];
        x[0] = 1;
        using var solver = new Solver(chain, team);
        double[][] sides = [matrix.Product(x)];
        solver.SolveAll(sides, new SolveOptions());
        solver.SolveAll(sides, new SolveOptions { LeastMixedRows = 0 });
        return chain;
    }
}
