using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>
/// The residual without its rounding noise, for weights so spread that the noise would drown what is left to solve.
/// An edge whose ends agree to their last bits is left out: that is a battery of those few bits in the edge, and
/// moves no entry by more. A row whose excess balances its load is treated alike. The rest is summed in twice the
/// precision, so that no current is lost; the rounding of a current itself is the same at both ends, and harmless.
/// </summary>
internal static class CarefulResidual
{
    /// <summary>Four to eight last bits: above what rounding leaves between equal entries, and below what a row may keep as its residual.</summary>
    private const double Agreement = 1.0 / (1L << 50);

    private const int EntriesAhead = 32;

    /// <summary>Sets one lane of r and of <paramref name="rounding"/>, and returns the most that the edges left out can move an entry.</summary>
    /// <param name="rounding">Gets a bound on the rounding of r, and on what the chain may lose of it.</param>
    public static double Run<T, TWide>(WeightedGraph graph, Slab<TWide> b, Slab<TWide> shift, Slab<TWide> x, Slab<T> r, Slab<T> rounding, int lane, Team team)
        where T : unmanaged, ILanes<T>
        where TWide : unmanaged, ILanes<TWide>
    {
        using var workspace = new Workspace(team);
        var batteries = new PartialSums<OneLane>(workspace, graph.Chunks.Length - 1);
        team.For(batteries.TaskCount, [MethodImpl(Compile.Hot)] (chunk, _) =>
        {
            (int[] columns, double[] weights, double leftOut) = (graph.Columns, graph.Weights, 0);
            Span<TWide> answer = x.Span;
            int lastAnnouncer = graph.EntryCount - 1 - EntriesAhead;
            for (int row = graph.Chunks[chunk]; row < graph.Chunks[chunk + 1]; row++)
            {
                double own = answer[row].Lane(lane), load = b[row].Lane(lane), grounded = graph.Excess[row] * own, small = 0;
                CompensatedSum sum = default;
                if (!(Math.Abs(load - grounded) <= Agreement * Math.Abs(load)))
                {
                    double shifted = shift.Length > 0 ? shift[row].Lane(lane) : 0;
                    sum = sum.Plus(load).Plus(-grounded).Plus(shifted);
                    small = Math.Abs(shifted) + Math.Abs(sum.Lost);
                }

                for (int entry = graph.Offsets[row]; entry < graph.Offsets[row + 1]; entry++)
                {
                    Prefetch.Element<TWide>(answer, columns[Math.Min(entry, lastAnnouncer) + EntriesAhead]);
                    double other = answer[columns[entry]].Lane(lane), drop = Math.Abs(other - own), current = weights[entry] * (other - own);
                    if (drop <= Agreement / 2 * (Math.Abs(own) + Math.Abs(other)))
                    {
                        leftOut += drop / 2;
                    }
                    else
                    {
                        sum = sum.Plus(current);
                        small += Math.Abs(sum.Lost);
                    }
                }

                r[row].Set(lane, sum.Value);
                rounding[row].Set(lane, (TrueResidual<T, TWide>.ChainRounding * Math.Abs(sum.Value)) + (Agreement * small));
            }

            batteries[chunk] = new(leftOut);
        });
        return batteries.Total().Value;
    }
}
