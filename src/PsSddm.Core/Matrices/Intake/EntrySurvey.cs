using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>What one pass over the entries tells. Zeros do not count.</summary>
/// <param name="Imbalance">The sum of a hash of each entry below the diagonal, less that of each one above it.</param>
internal readonly record struct EntrySurvey(long Lower, long Upper, long Diagonal, bool HasNegative, ulong Imbalance)
{
    public bool HasDiagonal => Diagonal > 0;

    /// <summary>Whether every entry has an equal mirror image. Unequal triangles pass with a chance of 2⁻⁶⁴.</summary>
    public bool IsMirrored => Lower == Upper && Imbalance == 0;

    public static EntrySurvey Of(List<EdgeList> lists, Team team)
    {
        var parts = new EntrySurvey[lists.Count];
        team.For(parts.Length, (list, _) => parts[list] = Of(lists[list].Edges));
        EntrySurvey sum = default;
        foreach (EntrySurvey part in parts)
        {
            sum = new(sum.Lower + part.Lower, sum.Upper + part.Upper, sum.Diagonal + part.Diagonal, sum.HasNegative | part.HasNegative, sum.Imbalance + part.Imbalance);
        }

        return sum;
    }

    [MethodImpl(Compile.Hot)]
    private static EntrySurvey Of(ReadOnlySpan<Edge> entries)
    {
        (long lower, long upper, long diagonal, long signs, ulong imbalance) = (0, 0, 0, 0, 0);
        foreach (Edge entry in entries)
        {
            if (entry.Weight != 0)
            {
                long bits = BitConverter.DoubleToInt64Bits(entry.Weight);
                (int below, int above) = (entry.From > entry.To ? 1 : 0, entry.From < entry.To ? 1 : 0);
                (lower, upper, diagonal, signs) = (lower + below, upper + above, diagonal + 1 - below - above, signs | bits);
                imbalance += (ulong)(below - above) * Mix(Mix(RepeatedEntries.PairKey(entry)) + (ulong)bits);
            }
        }

        return new EntrySurvey(lower, upper, diagonal, signs < 0, imbalance);
    }

    [MethodImpl(Compile.Inline)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 32)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 32);
    }
}
