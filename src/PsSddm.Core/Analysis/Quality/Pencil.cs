using System.Runtime.InteropServices;
using PsSddm.Chains;
using PsSddm.Graphs;
using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Levels.Cholesky;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Solving;

namespace PsSddm.Analysis.Quality;

/// <summary>
/// Measures operators N against one matrix M: the spectrum of M⁺·N, for an N that is symmetric and has M's null space.
/// By Lanczos, with a solve in M at each step, or by dense algebra.
/// </summary>
internal sealed class Pencil
{
    /// <summary>Enough for the top end to a percent, and for the bottom end too while the two are close.</summary>
    private const int MostSteps = 80;

    /// <summary>A solve that rounding stops short of its tolerance still serves with this error, which is far below that of Lanczos.</summary>
    private const double LargestError = 1e-4;

    private readonly SddmMatrix _matrix;
    private readonly Team _team;
    private readonly double[][]? _basis;
    private readonly InverseChain? _chain;

    public Pencil(SddmMatrix matrix, bool exact, Team team)
    {
        (_matrix, _team) = (matrix, team);
        if (exact)
        {
            ExactSpectrum.RequireSmall(matrix.RowCount);
            _basis = DenseFactor.Basis(matrix, team);
        }
        else
        {
            _chain = ChainBuilder.Build(matrix, new ChainOptions { Method = ChainMethod.Elimination }, team);
        }
    }

    /// <param name="multiply">N·x as a new array, on any thread.</param>
    /// <param name="tolerance">Of each solve, in the energy norm. It bounds the error of the ends, relative to the top one.</param>
    public Spectrum Measure(Func<double[], double[]> multiply, double tolerance)
    {
        if (_basis is not null)
        {
            double[][] images = new double[_basis.Length][];
            _team.For(images.Length, (j, _) => images[j] = multiply(_basis[j]));
            return ExactSpectrum.OfGram(_basis, images, _team);
        }

        using var solver = new Solver(_chain!, _team);
        return Measure(multiply, b => Solve(solver, b, tolerance));
    }

    /// <summary>Measures N against a matrix that has the null space of M, and whose inverse is made from the inverse of another pencil's.</summary>
    /// <param name="inverse">Takes that other inverse and a vector.</param>
    public Spectrum Measure(Func<double[], double[]> multiply, Pencil other, Func<Func<double[], double[]>, double[], double[]> inverse, double tolerance)
    {
        using var solver = new Solver(other._chain ?? ChainBuilder.Build(other._matrix, new ChainOptions { Method = ChainMethod.Cholesky }, _team), _team);
        return Measure(multiply, b => inverse(part => other.Solve(solver, part, tolerance), b));
    }

    private Spectrum Measure(Func<double[], double[]> multiply, Func<double[], double[]> solve)
    {
        using var workspace = new Workspace(_team);
        var inverse = new Inverse(_matrix, solve);
        var space = new VectorSpace<OneLane>(workspace, _matrix.RowCount);
        SddmReduction reduction = _chain?.Reduction ?? SddmReduction.Of(_matrix, _team);
        Slab<OneLane> start = space.Take(), probe = workspace.Take<OneLane>(reduction.Graph.RowCount);
        EdgeProbe.Fill(reduction.Graph, KeyedRandom.DefaultSeed, 0, probe, _team);
        reduction.Lower(probe, OneLane.All(1), 1, _team)[0].CopyTo(Values(start));
        return Lanczos.Measure(new(space, new Product(multiply, space), inverse, inverse), start, MostSteps);
    }

    private double[] Solve(Solver solver, double[] b, double tolerance)
    {
        SddmSolution answer = solver.Solve([new(b)], new() { Norm = SolveNorm.Energy, Tolerance = tolerance, KeepsGround = true })[0].BestIterate();
        return answer.EnergyError <= LargestError ? answer.Values : throw new SddmException(
            SddmError.NotConverged,
            FormattableString.Invariant($"The spectrum could not be measured: a solve with the matrix stopped at a relative energy error of {answer.EnergyError:0.0#e0}."),
            _matrix);
    }

    private static Span<double> Values(Slab<OneLane> vector) => MemoryMarshal.Cast<OneLane, double>(vector.Span);

    private sealed class Product(Func<double[], double[]> multiply, VectorSpace<OneLane> space) : ISystemOperator<OneLane>
    {
        public void Apply(Slab<OneLane> input, Slab<OneLane> output) => multiply(Values(input).ToArray()).CopyTo(Values(output));

        public OneLane ApplyWithEnergy(Slab<OneLane> input, Slab<OneLane> output)
        {
            Apply(input, output);
            return space.Dot(input, output);
        }
    }

    /// <summary>M⁺ and the projection onto M's range.</summary>
    private sealed class Inverse(SddmMatrix matrix, Func<double[], double[]> solve) : ILinearOperator<OneLane>, IProjection<OneLane>
    {
        public void Balance(Slab<OneLane> loads) =>
            DenseRows.Add(Values(loads), 1, NullVectors.Shift(matrix, Values(loads), NullVectors.Imbalances(matrix, NullVectors.Sums(matrix, Values(loads)))));

        /// <summary>The solver has done that.</summary>
        public void Ground(Slab<OneLane> potentials)
        {
        }

        public void Apply(Slab<OneLane> input, Slab<OneLane> output) => solve(Values(input).ToArray()).CopyTo(Values(output));
    }
}
