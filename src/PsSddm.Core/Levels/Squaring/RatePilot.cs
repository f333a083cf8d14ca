using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>Finds, from a few rows, the far rate at which a <see cref="ResistanceFilter"/> keeps a given number of edges.</summary>
internal readonly struct RatePilot(List<(double Near, double Far)> leverages) : ISquareSink
{
    /// <summary>Edges tried: more makes a level's size more even, and is serial work.</summary>
    private const int TriedEdges = 1 << 13;

    private const int NewtonSteps = 12;

    /// <returns>Infinity if the whole square is within the budget.</returns>
    public static double FarRate(SquarePlan plan, CliqueWalker walker, double nearRate, double edgesPerRow)
    {
        List<(double Near, double Far)> leverages = new(TriedEdges);
        Splitting level = plan.Level;
        var pilot = new RatePilot(leverages);

        // A golden-ratio stride covers the rows evenly however early it stops.
        int tried = 0;
        for (double place = 0.5; tried < 2 * level.RowCount && tried < TriedEdges && (leverages.Count < TriedEdges || tried < 64); tried++)
        {
            place = (place + 0.6180339887498949) % 1;
            walker.Walk(plan, (int)(place * level.RowCount), ref pilot);
        }

        return leverages.Count <= edgesPerRow * tried ? double.PositiveInfinity : Solve(leverages, nearRate, edgesPerRow * tried);
    }

    public void Begin(int mostEdges, ref KeyedRandom random)
    {
    }

    [MethodImpl(Compile.Inline)]
    public void Offer(int from, int to, double weight, double near, double far)
    {
        if (weight > 0)
        {
            leverages.Add((weight * near, weight * far));
        }
    }

    /// <summary>The expected count is concave in the rate, so Newton's method rises to it from zero.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Solve(List<(double Near, double Far)> leverages, double nearRate, double budget)
    {
        double rate = 0;
        for (int step = 0; step < NewtonSteps; step++)
        {
            double kept = 0, slope = 0;
            foreach ((double near, double far) in leverages)
            {
                double chance = (nearRate * near) + (rate * far);
                (kept, slope) = chance < 1 ? (kept + chance, slope + far) : (kept + 1, slope);
            }

            if (kept > 0.98 * budget || !(slope > 0))
            {
                break;
            }

            rate += (budget - kept) / slope;
        }

        // Rounded, so that the last bits of the matrix's entries do not reach the draws.
        return Precision.Single(rate);
    }
}
