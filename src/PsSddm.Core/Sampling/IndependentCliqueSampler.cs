using MathNet.Numerics.Distributions;
using PsSddm.Runtime;

namespace PsSddm.Sampling;

/// <summary>
/// The clique sampling of Corollary 6.4: independent draws with replacement, in proportion to weight times resistance.
/// The number of draws is Poisson, so each edge's count is an independent Poisson variable and is drawn in one go.
/// </summary>
internal static class IndependentCliqueSampler
{
    /// <summary>Claim 6.3: the resistance between two rows of the clique with weights w_i·w_j / pivot, whose w sum to <paramref name="total"/>.</summary>
    public static double Resistance(double first, double second, double total, double pivot) => pivot / total * ((1 / first) + (1 / second));

    /// <param name="weights">Positive.</param>
    /// <param name="oversampling">Expected draws for each unit of leverage; a clique of δ rows has δ − 1 units.</param>
    /// <param name="join">Takes two places in the weights, and the weight of all the draws of that edge.</param>
    public static void Sample(double[] weights, double pivot, double oversampling, KeyedRandom random, Action<int, int, double> join)
    {
        var source = new Source(random);
        double total = weights.Sum();
        for (int i = 0; i < weights.Length; i++)
        {
            for (int j = i + 1; j < weights.Length; j++)
            {
                double weight = weights[i] / pivot * weights[j], expected = oversampling * weight * Resistance(weights[i], weights[j], total, pivot);
                if (expected > 0 && double.IsFinite(expected) && Poisson.Sample(source, expected) is > 0 and var draws)
                {
                    join(i, j, weight * draws / expected);
                }
            }
        }
    }

    private sealed class Source(KeyedRandom random) : Random(0)
    {
        private KeyedRandom _random = random;

        public override double NextDouble() => _random.NextDouble();
    }
}
