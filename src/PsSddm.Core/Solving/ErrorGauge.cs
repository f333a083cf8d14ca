using System.Runtime.CompilerServices;
using PsSddm.Chains;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.LowRank;
using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>
/// Estimates the largest error of an entry, e = M⁻¹·r, by ever costlier means until one shows that the answer will do.
/// Every residual is first raised by a bound on its rounding. M⁻¹ has no negative entry, so wherever rounding could
/// hide an error, as in a cluster with faint ties, the estimate comes out large.
/// </summary>
/// <param name="raised">Holds the raised residual, and is overwritten, as <paramref name="image"/> is.</param>
internal sealed class ErrorGauge<T, TWide>(SolveContext context, Slab<T> raised, Slab<T> image)
    where T : unmanaged, ILanes<T>
    where TWide : unmanaged, ILanes<TWide>
{
    /// <summary>An exact solve rounds each entry by about this, times the root of the rows, of what the sizes of the loads would give.</summary>
    private const double SweepRounding = 2e-15;

    private readonly PreconditionedSystem<T> _system = context.System<T>();
    private double? _reach;

    /// <summary>The largest entry of M⁻¹·d, where an exact factor or a probe gives it. The error is at most this times the worst row's (|r| + ν)/d.</summary>
    public double? Height => context.Chain.IsDirect ? Reach : Doubling * (context.Chain.Root as ProbedStage)?.Height;

    /// <summary>The largest entry of Z·d. Its first use overwrites the raised residual.</summary>
    private double Reach => _reach ??= LargestResponse(Diagonals()).Get(0);

    /// <summary>An error that is measured from a ground may double when the mean is taken off.</summary>
    private double Doubling => context.Reduction.Matrix.IsSingular ? 2 : 1;

    /// <summary>The largest entry of Z times the raised residual, and no less than Z makes of the raising, which an error as large could cancel.</summary>
    public T OfResidual(ResidualSums<TWide> sums)
    {
        T response = LargestResponse(raised);
        for (int lane = 0; lane < T.Width; lane++)
        {
            response.Set(lane, Math.Max(response.Get(lane), Reach * TrueResidual<T, TWide>.MostRaising(sums, lane)));
        }

        return response;
    }

    /// <summary>For a residual with the bound on its rounding apart, so that not even by chance can they cancel. Also a bound on r·Zr.</summary>
    public (T Correction, T Energy) OfBoth(Slab<T> r, Slab<T> rounding)
    {
        (T correction, T energy) = (LargestResponse(r), _system.Space.Dot(r, image));
        return (correction + LargestResponse(rounding), T.Size(energy) + _system.Space.Dot(rounding, image));
    }

    /// <summary>For an answer straight from an exact factor, whose sweeps subtract nothing but loads of opposite signs.</summary>
    public T OfDirectSolve(Slab<TWide> b)
    {
        for (int row = 0; row < raised.Length; row++)
        {
            for (int lane = 0; lane < T.Width; lane++)
            {
                raised[row].Set(lane, Math.Abs(b[row].Lane(lane)));
            }
        }

        return SweepRounding * Math.Sqrt(raised.Length) * LargestResponse(raised);
    }

    private Slab<T> Diagonals()
    {
        double[] diagonals = context.Reduction.Graph.KeptDiagonals(context.Team);
        context.Team.ForRanges(raised.Length, VectorPass.ChunkRows, [MethodImpl(Compile.Hot)] (from, to, _) =>
        {
            for (int row = from; row < to; row++)
            {
                raised[row] = T.All(diagonals[row]);
            }
        });
        return raised;
    }

    /// <summary>Nothing is balanced or projected, which could undo the raising: the chain's own ground takes it.</summary>
    private T LargestResponse(Slab<T> loads)
    {
        _system.Inverse.Apply(loads, image);
        return Doubling * _system.Space.LargestSize(image);
    }
}
