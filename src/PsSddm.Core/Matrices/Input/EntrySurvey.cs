using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Runtime;

namespace PsSddm.Matrices.Input;

/// <summary>What one pass over the entries tells. Zeros are counted apart.</summary>
internal sealed class EntrySurvey
{
    private long _lower;
    private long _upper;
    private long _diagonal;
    private long _zeros;
    private long _signs;

    /// <summary>The sum of a hash of each entry below the diagonal, less that of each one above it.</summary>
    private long _imbalance;

    /// <param name="share">A process has every entry in the row or column of one of its own rows, and counts the former.</param>
    public EntrySurvey(List<EdgeList> lists, Team team, RowShare? share = null)
    {
        Peers peers = (share ??= RowShare.Whole).Peers;
        team.For(lists.Count, (list, _) => Count(lists[list].Edges, share));
        (_lower, _upper, _diagonal, _zeros, _signs) = (peers.Sum(_lower), peers.Sum(_upper), peers.Sum(_diagonal), peers.Sum(_zeros), peers.Any(_signs < 0) ? -1 : 0);
        team.For(_lower == _upper ? lists.Count : 0, (list, _) => Weigh(lists[list].Edges));
        _imbalance = peers.Any(_imbalance != 0) ? 1 : 0;
    }

    public long Lower => _lower;

    public long Upper => _upper;

    public long Diagonal => _diagonal;

    /// <summary>Entries off the diagonal that are zero.</summary>
    public long Zeros => _zeros;

    public bool HasDiagonal => _diagonal > 0;

    public bool HasNegative => _signs < 0;

    /// <summary>Whether every entry has an equal mirror image. Unequal triangles pass with a chance of 2⁻⁶⁴.</summary>
    public bool IsMirrored => _lower == _upper && _imbalance == 0;

    [MethodImpl(Compile.Hot)]
    private void Count(ReadOnlySpan<Edge> entries, RowShare share)
    {
        (int lower, int upper, int all, int zeros, long signs) = (0, 0, 0, 0, 0);
        foreach (ref readonly Edge entry in entries)
        {
            if (!share.Owns(entry.From))
            {
                continue;
            }

            long bits = BitConverter.DoubleToInt64Bits(entry.Weight);
            if (bits << 1 != 0)
            {
                lower += (entry.To - entry.From) >>> 31;
                upper += (entry.From - entry.To) >>> 31;
                signs |= bits;
                all++;
            }
            else if (entry.From != entry.To)
            {
                zeros++;
            }
        }

        Interlocked.Add(ref _lower, lower);
        Interlocked.Add(ref _upper, upper);
        Interlocked.Add(ref _diagonal, all - lower - upper);
        Interlocked.Add(ref _zeros, zeros);
        Interlocked.Or(ref _signs, signs);
    }

    [MethodImpl(Compile.Hot)]
    private void Weigh(ReadOnlySpan<Edge> entries)
    {
        long imbalance = 0;
        foreach (ref readonly Edge entry in entries)
        {
            if (entry.Weight != 0)
            {
                imbalance += Math.Sign(entry.From - entry.To) * (long)Mix(Mix(RepeatedEntries.PairKey(entry)) + BitConverter.DoubleToUInt64Bits(entry.Weight));
            }
        }

        Interlocked.Add(ref _imbalance, imbalance);
    }

    [MethodImpl(Compile.Inline)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 32)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 32);
    }
}
