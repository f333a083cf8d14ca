using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Levels.Refinement;

/// <summary>
/// A fixed number of Chebyshev steps around a whole chain: p(Z·M)·Z, still symmetric and linear, with its spectrum
/// centred on 1. One step only rescales the chain. It costs time at every application, and no memory.
/// </summary>
/// <param name="spectrum">An interval that holds the spectrum of the inner Z·M.</param>
internal sealed class RefinementStage(ChainStage inner, SddmReduction reduction, Spectrum spectrum, int steps) : ChainStage
{
    public const int MostSteps = 200;

    public override bool TakesSingles => false;

    public override double? KnownLowest => inner.KnownLowest;

    public override long Bytes => inner.Bytes;

    /// <summary>The ε that so many steps guarantee.</summary>
    public static double Epsilon(Spectrum spectrum, int steps) => Math.Atanh(spectrum.Ripple(steps));

    public static RefinementStage Load(IArrayReader reader, SddmReduction reduction)
    {
        double[] ends = reader.ReadFinite(2, "ends of a spectrum");
        int steps = reader.ReadValue<int>();
        reader.Require(ends[0] > 0 && ends[0] < ends[1] && steps is > 0 and <= MostSteps, "a positive interval and a bounded number of refinement steps");
        return new RefinementStage(StageLoader.Load(reader, reduction.Graph.RowCount), reduction, new Spectrum(ends[0], ends[1]), steps);
    }

    public override void Describe(List<ChainLevel> levels) => inner.Describe(levels);

    /// <summary>The gain centres [1 − ripple, 1 + ripple] on a logarithmic scale.</summary>
    public override ILinearOperator<T> Bind<T>(Workspace workspace) =>
        new Chebyshev<T>(StageSystem.Bind<T>(reduction, inner, workspace), spectrum, steps) { Gain = 1 / Math.Sqrt(1 - Math.Pow(spectrum.Ripple(steps), 2)) };

    public override void Save(IArrayWriter writer)
    {
        writer.WriteValue((int)StageTag.Refinement);
        writer.Write<double>([spectrum.Lowest, spectrum.Highest]);
        writer.WriteValue(steps);
        inner.Save(writer);
    }
}
