using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Matrices;

public class SlicedGraphTests
{
    [Fact]
    public void ProductsMatchTheEdgeList() => ForChimeras(30, 20_000, new() { Decades = 4, PositiveEntries = false }, chimera =>
    {
        double[] x = Array.ConvertAll(chimera.RightHandSide(Load.Random), value => (double)(float)value);
        double[] expected = chimera.Residual(new double[x.Length], x).Times(-1);
        (double[] image, double energy) = Multiply<OneSingle>(chimera, x, one => one.Value);
        AssertClose(expected, image, 1e-4);
        Assert.Equal(1, energy / Math.Pow(chimera.EnergyNorm(x), 2), 1e-4);

        (double[] wideImage, double wideEnergy) = Multiply<EightSingles>(chimera, x, eight => eight.Values[5]);
        AssertSameBits([.. image, energy], [.. wideImage, wideEnergy]);
    });

    private static (double[] Image, double Energy) Multiply<T>(ReferenceMatrix matrix, double[] values, Func<T, double> read)
        where T : unmanaged, ILanes<T>
    {
        using var team = new Team(2);
        using var workspace = new Workspace(team);
        (Slab<T> x, Slab<T> y) = (workspace.TakeVector<T>(values.Length), workspace.TakeVector<T>(values.Length));
        Array.ConvertAll(values, T.All).CopyTo(x.Span);
        T energy = new SlicedGraphOperator<T>(new SlicedGraph(matrix.Matrix.Graph, workspace), workspace).ApplyWithEnergy(x, y);
        return ([.. y.Span.ToArray().Select(read)], read(energy));
    }
}
