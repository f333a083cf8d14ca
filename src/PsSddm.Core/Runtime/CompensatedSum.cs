using System.Runtime.CompilerServices;

namespace PsSddm.Runtime;

/// <summary>A sum that carries its rounding errors along (Knuth's two-sum), and so has about twice the digits of a double.</summary>
internal readonly struct CompensatedSum(double sum, double lost)
{
    public double Value => sum + lost;

    /// <summary>The part that the plain sum has lost. Only its own rounding is left in <see cref="Value"/>.</summary>
    public double Lost => lost;

    [MethodImpl(Compile.Inline)]
    public CompensatedSum Plus(double term)
    {
        double next = sum + term, taken = next - sum;
        return new(next, lost + (sum - (next - taken) + (term - taken)));
    }

    public CompensatedSum Plus(CompensatedSum other) => other.AddTo(this);

    private CompensatedSum AddTo(CompensatedSum other) => other.Plus(sum).Plus(lost);
}
