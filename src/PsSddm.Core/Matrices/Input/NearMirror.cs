using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>Finds graphs whose edges are given in both directions but for a few slips, which must not double all the others.</summary>
internal static class NearMirror
{
    /// <summary>Weights that differ by less than this share were one number before they were computed or printed.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Mirrored pairs needed for each odd one in a list. Fewer would take in directed networks, whose arcs add.</summary>
    private const int EvidenceInList = 9;

    /// <summary>The same in a square table, which is expected to be symmetric.</summary>
    private const int EvidenceInTable = 2;

    /// <summary>Entries of a large graph that are tried before all are compared, which costs as much as building it.</summary>
    private const int Probes = 1024;

    /// <param name="summed">The graph in which both directions were added.</param>
    /// <returns>The graph with the stronger direction of each pair, or null if the directions seem to be different edges.</returns>
    public static WeightedGraph? CountOnce(MatrixEntries entries, EntrySurvey survey, WeightedGraph summed, RowNames names, Team team)
    {
        if (!names.Share.IsWhole)
        {
            throw new SddmException(
                SddmError.InvalidInput,
                "This is a graph in which some edges are repeated or given in both directions, and a distributed solve does not guess what that means. Give each edge once, or all in both directions with equal weights.");
        }

        bool IsEnough(long mirrored, long odd) => entries.IsGraph
            ? mirrored >= EvidenceInList * odd || (odd == 1 && mirrored > 1)
            : mirrored >= EvidenceInTable * odd || (odd == 1 && mirrored > 0);

        long atMost = Math.Min(Math.Min(survey.Lower, survey.Upper), Math.Min(summed.EdgeCount, survey.Lower + survey.Upper - summed.EdgeCount));
        if (!IsEnough(atMost, summed.EdgeCount - atMost) || !MayBeMirrored(entries, summed))
        {
            return null;
        }

        var stronger = new EdgeList(summed.EdgeCount);
        (int Row, int Column, double Below, double Above) first = default;
        long odd = 0;
        Symmetry.ForEachPair(entries.Lists, names.Count, team, (row, column, below, above) =>
        {
            stronger.Add(row, column, Math.Max(below, above));
            if (Math.Abs(below - above) > Rounding * Math.Max(below, above) && odd++ == 0)
            {
                first = (row, column, below, above);
            }
        });
        if (!IsEnough(stronger.Count - odd, odd))
        {
            return null;
        }

        long repeats = Math.Max(survey.Lower, survey.Upper) - stronger.Count;
        if (odd > 0)
        {
            string Side(int from, int to, double weight) => Describe(entries, OffendingRows.Label(names, from), OffendingRows.Label(names, to), weight);
            string example = $"{Side(first.Column, first.Row, first.Above)}, but {Side(first.Row, first.Column, first.Below)}";
            team.Warning(Invariant($"All but {odd:N0} of {stronger.Count:N0} edges are given in both directions with equal weights: {example}. Each edge counts once, by its stronger direction. -Duplicate Sum adds the directions instead, and -Duplicate Max keeps the largest weight."));
        }
        else if (repeats > 0)
        {
            team.Warning(Invariant($"Every edge is given in both directions, and counts once. {repeats:N0} further repeats were added. -Duplicate Max keeps the largest weight instead."));
        }

        return GraphAssembler.Assemble(stronger, new double[names.Count], team);
    }

    /// <summary>Whether a fair share of some evenly spread entries are half of their edge, as a mirrored one is.</summary>
    private static bool MayBeMirrored(MatrixEntries entries, WeightedGraph summed)
    {
        (int step, int tried, int halves) = ((int)(entries.Count / Probes), 0, 0);
        foreach (EdgeList list in step < 2 ? [] : entries.Lists)
        {
            for (int index = 0; index < list.Count; index += step)
            {
                Edge edge = list.Edges[index];
                if (edge.Weight != 0 && summed.Neighbours(edge.From).IndexOf(edge.To) is >= 0 and var entry)
                {
                    tried++;
                    halves += Math.Abs(summed.WeightsOf(edge.From)[entry] - (2 * edge.Weight)) <= 2 * Rounding * edge.Weight ? 1 : 0;
                }
            }
        }

        return 4 * halves >= tried;
    }

    private static string Describe(MatrixEntries entries, string from, string to, double conductance)
    {
        double given = conductance != 0 && entries.Options.WeightIs == WeightMeaning.Resistance ? 1 / conductance : conductance;
        return !entries.IsGraph ? Invariant($"row {from}, column {to} holds {given:G15}")
            : given == 0 ? $"there is none from {from} to {to}"
            : Invariant($"the one from {from} to {to} has {given:G15}");
    }
}
