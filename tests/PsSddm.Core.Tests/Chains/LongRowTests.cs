using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using PsSddm.Tests.HardGraphs;

namespace PsSddm.Tests.Chains;

public class LongRowTests
{
    /// <summary>Small whole numbers make every sum exact, in any order and precision.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.005)]
    [InlineData(0.3)]
    public void ABandWithGapsAndFarEdgesGivesTheExactProduct(double gaps)
    {
        var random = new Random(1);
        var band = new ReferenceMatrix(
            [.. from i in Enumerable.Range(0, 300) from j in Enumerable.Range(0, i) where i - j < 70 == random.NextDouble() >= gaps select new Edge(i, j, 2)], [3, .. new double[299]]);
        double[] x = [.. Enumerable.Range(0, 300).Select(_ => (double)random.Next(-99, 99))], expected = band.Residual(new double[300], x);
        Assert.All([Multiply<OneLane>(band, x), Multiply<OneSingle>(band, x), Multiply<FourLanes>(band, x), Multiply<EightSingles>(band, x)], image => Assert.Equal(expected, image.Select(value => -value)));
    }

    [Fact]
    public void ALaneGetsTheBitsThatItGetsAlone()
    {
        ReferenceMatrix necklace = ChainCases.Necklace(4, 75);
        double[] x = necklace.RightHandSide(Load.Random);
        Assert.Equal(Multiply<OneLane>(necklace, x), Multiply<FourLanes>(necklace, x));
        Assert.Equal(Multiply<OneSingle>(necklace, x), Multiply<EightSingles>(necklace, x));
    }

    private static double[] Multiply<T>(ReferenceMatrix matrix, double[] x)
        where T : unmanaged, ILanes<T>
    {
        using var team = new Team(1);
        using var workspace = new Workspace(team);
        (Slab<T> input, Slab<T> output) = (workspace.TakeVector<T>(x.Length), workspace.TakeVector<T>(x.Length));
        Array.ConvertAll(x, T.All).CopyTo(input.Span);
        new GraphOperator<T>(matrix.Matrix.Graph, workspace).Apply(input, output);
        return Array.ConvertAll(output.Span.ToArray(), row => row.Get(T.Width - 1));
    }
}
