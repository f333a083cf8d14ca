using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Iterations;

/// <summary>The symmetric tridiagonal matrix that Lanczos and conjugate gradients grow, a row a step.</summary>
internal sealed class Tridiagonal
{
    /// <summary>Halvings of the interval: enough for six digits of an eigenvalue 1e12 below the largest.</summary>
    private const int Bisections = 60;

    private readonly List<double> _diagonal = [];
    private readonly List<double> _couplingSquared = [];
    private double _bound;

    public int Size => _diagonal.Count;

    /// <param name="couplingSquared">The square of the entry that joins this row to the one before.</param>
    public void Add(double diagonal, double couplingSquared)
    {
        _diagonal.Add(diagonal);
        _couplingSquared.Add(couplingSquared);
        _bound = Math.Max(_bound, Math.Max(Math.Abs(diagonal), Math.Sqrt(couplingSquared)));
    }

    public Spectrum Ends() => new(Eigenvalue(0), Eigenvalue(Size - 1));

    /// <summary>By bisection on the number of negative pivots of T − λ·I.</summary>
    [MethodImpl(Compile.Hot)]
    public double Eigenvalue(int index)
    {
        double low = -3 * _bound, high = 3 * _bound;
        for (int halving = 0; halving < Bisections; halving++)
        {
            double middle = 0.5 * (low + high), pivot = 1;
            int below = 0;
            for (int row = 0; row < _diagonal.Count; row++)
            {
                pivot = _diagonal[row] - middle - (_couplingSquared[row] / pivot);
                pivot = pivot == 0 ? double.Epsilon : pivot;
                below += pivot < 0 ? 1 : 0;
            }

            (low, high) = below > index ? (low, middle) : (middle, high);
        }

        return 0.5 * (low + high);
    }
}
