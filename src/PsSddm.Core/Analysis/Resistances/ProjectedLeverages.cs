using System.Runtime.CompilerServices;
using PsSddm.Chains;
using PsSddm.Graphs;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Runtime;
using PsSddm.Sampling;

namespace PsSddm.Analysis.Resistances;

/// <summary>Leverages by random projection, with as many probes as it takes to bring 99 % of the edges within ε.</summary>
internal static class ProjectedLeverages
{
    /// <summary>Fewer probes than this say too little about their own spread.</summary>
    private const int LeastProbes = 16;

    /// <summary>The share of edges, those of the widest spread, that are left out when the probes are counted.</summary>
    private const double LeftOut = 0.003;

    /// <summary>Standard deviations between each other edge and either limit. Both tails together hold 0.7 %.</summary>
    private const double Deviations = 2.7;

    /// <summary>A solve's error as a share of ε; more saves steps. It is zero where most modes lie and swings in sign elsewhere, so little reaches an edge.</summary>
    private const double SolveShare = 0.4;

    /// <summary>The relative error that inexact solves give all edges alike. More spreads a shortfall more evenly.</summary>
    private const double TypicalBias = 0.01;

    /// <summary>Bins of the histogram of spreads for each unit of spread, which never reaches 2.</summary>
    private const int BinsPerUnit = 256;

    /// <summary>One for each edge.</summary>
    public static double[] Of(InverseChain chain, Edge[] edges, bool[] bridges, double epsilon, int seed, Team team)
    {
        MemoryBudget.Require((72.0 * edges.Length) + (300.0 * chain.Matrix.RowCount), "Estimating every edge's resistance", "Ask for the pairs that you need with -From and -To.");
        epsilon = Math.Min(epsilon, 1);
        using var workspace = new Workspace(team);
        using var context = SolveContext.Open(chain, team);
        (Spectrum interval, int steps) = ProbeSolver.Plan(chain.Spectrum(team), SolveShare * epsilon);
        var inverse = new Chebyshev<FourLanes>(context.System<FourLanes>(workspace), interval, steps);
        var probes = new LeverageProbes(new(context.Reduction.Graph, inverse, seed, workspace), edges, context.Reduction.Order is { } order ? RowOrder.Inverse(order, context.Team) : null);
        for (double needed = LeastProbes; probes.Count < needed; needed = ProbesNeeded(WideSpread(probes, bridges), epsilon))
        {
            // Early spreads are noisy and so err on the wide side: look again before going all the way.
            for (double goal = Math.Min(needed, Math.Max(LeastProbes, 1.5 * probes.Count)); probes.Count < goal;)
            {
                team.Progress("Estimating resistances", probes.Count / needed);
                probes.AddBlock();
            }
        }

        team.Verbose(FormattableString.Invariant($"Estimated the resistances from {probes.Count} probes of {steps} steps each."));
        return Balanced(probes, chain.Matrix, edges, bridges);
    }

    /// <summary>The estimate must lie between e^−ε and 1 + ε times the truth. The cube root of a mean square is nearly normal (Wilson and Hilferty).</summary>
    private static double ProbesNeeded(double spread, double epsilon)
    {
        double above = Math.Cbrt(1 + (epsilon / spread)) - 1, below = 1 - Math.Cbrt(1 - ((1 - Math.Exp(-epsilon)) / spread));
        double deviation = Math.Min(above / Deviations, (Math.Sqrt((Deviations * Deviations) + (4 * below)) - Deviations) / 2);
        return 2 / (9 * deviation * deviation);
    }

    [MethodImpl(Compile.Hot)]
    private static double WideSpread(LeverageProbes probes, bool[] bridges)
    {
        int[] counts = new int[2 * BinsPerUnit];
        for (int e = 0; e < bridges.Length; e++)
        {
            counts[bridges[e] ? 0 : (int)(BinsPerUnit * probes.Estimate(e).Spread)]++;
        }

        int bin = counts.Length - 1;
        for (double passed = counts[bin]; bin > 0 && passed <= LeftOut * bridges.Length;)
        {
            passed += counts[--bin];
        }

        return (bin + 1.0) / BinsPerUnit;
    }

    /// <summary>
    /// Foster's theorem: a singular component's leverages sum to its rows less one. The shortfall is sampling noise, which
    /// belongs to the edges of large variance, plus the solves' bias, which all edges share; each gets its likeliest part.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static double[] Balanced(LeverageProbes probes, SddmMatrix matrix, Edge[] edges, bool[] bridges)
    {
        int[] componentOf = matrix.Components.Of;
        var totals = new (double Sum, int Rows, double Variance, double Bias)[matrix.ComponentCount];
        foreach (int component in componentOf)
        {
            totals[component].Rows++;
        }

        (double Leverage, double Variance, double Bias) Errors(int e)
        {
            LeverageEstimate estimate = bridges[e] ? new(1, 0) : probes.Estimate(e);
            return (estimate.Leverage, 2 * estimate.Sensitivity * estimate.Sensitivity / probes.Count, TypicalBias * estimate.Leverage * (1 - estimate.Leverage));
        }

        for (int e = 0; e < edges.Length; e++)
        {
            (double leverage, double variance, double bias) = Errors(e);
            ref var total = ref totals[componentOf[edges[e].From]];
            (total.Sum, total.Variance, total.Bias) = (total.Sum + leverage, total.Variance + variance, total.Bias + bias);
        }

        double[] leverages = LargeArrays.Uninitialized<double>(edges.Length);
        for (int e = 0; e < edges.Length; e++)
        {
            ((double leverage, double variance, double bias), int component) = (Errors(e), componentOf[edges[e].From]);
            var total = totals[component];
            double doubt = total.Variance + (total.Bias * total.Bias);
            double share = matrix.IsSingularComponent[component] && doubt > 0 ? (variance + (bias * total.Bias)) / doubt : 0;
            leverages[e] = Math.Clamp(leverage + (share * (total.Rows - 1 - total.Sum)), leverage / 2, 1);
        }

        return leverages;
    }
}
