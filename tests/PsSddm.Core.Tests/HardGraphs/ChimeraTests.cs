namespace PsSddm.Tests.HardGraphs;

/// <summary>The generator and the reference arithmetic have to be right before they can judge anything.</summary>
public class ChimeraTests
{
    [Fact]
    public void ASeedGivesOneMatrix()
    {
        Assert.Equal(Chimera.Generate(5, 300).Edges, Chimera.Generate(5, 300).Edges);
        Assert.NotEqual(Chimera.Generate(5, 300).Edges, Chimera.Generate(6, 300).Edges);
    }

    [Fact]
    public void EveryIngredientAppears()
    {
        ReferenceMatrix[] chimeras = [.. Enumerable.Range(0, 200).Select(seed => Chimera.Generate(seed, 80))];
        string recipes = string.Join('\n', chimeras.Select(chimera => chimera.ToString()));
        Assert.All(
            ["product", "join", "necklace", "lift", "path", "tree", "star", "clique", "grid", "expander", "grounded", "random signs", "flipped rows", " + "],
            ingredient => Assert.Contains(ingredient, recipes));
        Assert.Contains(chimeras, chimera => chimera.Edges.Length > 0 && chimera.Edges.Max(edge => edge.Weight) > 1e11 * chimera.Edges.Min(edge => Math.Abs(edge.Weight)));
        Assert.All(chimeras, chimera =>
        {
            Assert.InRange(chimera.RowCount, 1, 80);
            Assert.Equal(chimera.Components.Count, chimera.Matrix.ComponentCount);
            Assert.Equal(chimera.Components.Count(component => component.IsSingular), chimera.Matrix.Nullity);
            Assert.Equal(chimera.Edges.Length, chimera.Matrix.EdgeCount);
        });
    }

    [Fact]
    public void TraitsAreKept() => Assert.All(Enumerable.Range(0, 50), seed =>
    {
        SddmMatrix matrix = Chimera.Generate(seed, 100, ChimeraTraits.ConnectedLaplacian).Matrix;
        Assert.Equal((SddmMatrixKind.Laplacian, 1), (matrix.Kind, matrix.ComponentCount));
        Assert.False(Chimera.Generate(seed, 100, new() { Boundary = true }).Matrix.IsSingular);
    });

    [Fact]
    public void TheDirectSolverAgreesWithMathNetsPseudoInverse() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        ReferenceMatrix chimera = Chimera.Generate(seed, 30, new() { Decades = 2 });
        double[] b = chimera.RightHandSide(Load.Random, seed);
        var eigen = chimera.Dense().Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric);
        var along = (eigen.EigenVectors.Transpose() * MathNet.Numerics.LinearAlgebra.Vector<double>.Build.DenseOfArray(b))
            .MapIndexed((i, value) => eigen.D[i, i] > 1e-10 ? value / eigen.D[i, i] : 0);
        double[] truth = (eigen.EigenVectors * along).ToArray();
        Assert.All([DirectSolver.Factor(chimera)!.Solve(b), chimera.DenseSolve(b)], x =>
            Assert.InRange(ReferenceMatrix.Norm([.. x.Zip(truth, (p, q) => p - q)]), 0, 1e-8 * ReferenceMatrix.Norm(truth)));
    });

    [Fact]
    public void TheResidualSeesWhatPlainDoublesLose()
    {
        var matrix = new ReferenceMatrix([new(0, 1, 1e20)], [1, 0]);
        Assert.Equal([-3.0, 0], matrix.Residual([0, 0], [3, 3]));
    }

    [Fact]
    public void TheDirectSolverGivesUpPastItsBudget() => Assert.Null(DirectSolver.Factor(Chimera.Generate(1, 500), mostUpdates: 100));
}
