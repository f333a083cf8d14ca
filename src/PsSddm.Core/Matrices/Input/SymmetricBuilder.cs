using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>Turns a matrix's entries into edges and a diagonal, and has them checked.</summary>
internal static class SymmetricBuilder
{
    public static SddmMatrix Build(MatrixEntries entries, EntrySurvey survey, RowNames names, Team team)
    {
        (List<EdgeList> lists, MatrixOptions options) = (entries.Lists, entries.Options);
        if (options.WeightIs == WeightMeaning.Resistance || options.Duplicate == DuplicateRule.Max)
        {
            throw new SddmException(SddmError.InvalidInput, "-WeightIs Resistance and -Duplicate Max apply to graphs, but this is a matrix: it has a diagonal or a negative entry. -As Graph reads it as a graph.");
        }

        bool mirrored = survey.IsMirrored && survey.Lower > 0;
        if (options.Duplicate == DuplicateRule.Error)
        {
            RepeatedEntries.Refuse(entries, names, mirrorRepeats: entries.IsTriangle && !mirrored, team);
        }

        if (mirrored && entries.IsTriangle)
        {
            team.Warning("The file is marked symmetric, yet holds both triangles. Each pair of entries counts once.");
        }

        double[] diagonal = new double[names.Count];
        long repeats = 0;
        foreach (EdgeList list in lists)
        {
            team.ThrowIfCancelled();
            repeats += TakeDiagonal(list.Edges, diagonal, mirrored);
        }

        var rounding = new Lazy<PrintedPrecision>(() => entries.IsExact ? PrintedPrecision.Exact : PrintedPrecision.Infer(lists, names.Share.Peers, team), isThreadSafe: false);
        bool oneTriangle = entries.IsTriangle || survey.IsMirrored;
        WeightedGraph graph = oneTriangle
            ? GraphAssembler.Assemble(lists, LargeArrays.Uninitialized<double>(names.Count), team)
            : Symmetry.Reconcile(lists, diagonal, rounding, names, team);
        repeats = names.Share.Peers.Sum(repeats) + Math.Max(0, (entries.IsTriangle && !mirrored ? survey.Lower + survey.Upper : Math.Max(survey.Lower, survey.Upper)) - names.Share.EdgeCount(graph));
        if (repeats > 0)
        {
            team.Warning(Invariant($"{repeats:N0} repeated {(repeats == 1 ? "entry was" : "entries were")} added."));
        }

        return new Dominance(graph, diagonal, names, team).Accept(rounding, () => rounding.Value.RowErrors(lists, graph, diagonal, oneTriangle ? 1 : 0.5, team));
    }

    /// <summary>Adds up the diagonal, and negates the other entries into weights.</summary>
    /// <returns>How many diagonal entries were repeats.</returns>
    [MethodImpl(Compile.Hot)]
    private static int TakeDiagonal(Span<Edge> entries, double[] diagonal, bool dropUpper)
    {
        int repeats = 0;
        foreach (ref Edge entry in entries)
        {
            if (entry.From == entry.To)
            {
                repeats += diagonal[entry.From] != 0 && entry.Weight != 0 ? 1 : 0;
                diagonal[entry.From] += entry.Weight;
            }
            else
            {
                entry = dropUpper && entry.From < entry.To ? default : new Edge(entry.From, entry.To, -entry.Weight);
            }
        }

        return repeats;
    }
}
