using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>Turns a list of edges into its Laplacian.</summary>
internal static class LaplacianBuilder
{
    /// <summary>The share of the edges that must be dropped for a warning: lower would warn of a stray loop in a clear file.</summary>
    private const double WorthAWarning = 0.01;

    public static SddmMatrix Build(MatrixEntries entries, EntrySurvey survey, RowNames names, Team team)
    {
        (List<EdgeList> lists, MatrixOptions options) = (entries.Lists, entries.Options);
        if (survey.HasNegative)
        {
            throw NegativeWeight(lists, names);
        }

        ReportDropped(entries, survey, names, team);
        bool mirrored = survey.IsMirrored && survey.Lower > 0 && CountsOnce(entries, survey, team);
        if (mirrored || options.Duplicate != DuplicateRule.Sum)
        {
            team.For(lists.Count, (list, _) => Drop(lists[list].Edges, mirrored));
        }

        if (options.Duplicate == DuplicateRule.Error)
        {
            RepeatedEntries.Refuse(entries, names, mirrorRepeats: true, team);
        }
        else if (options.Duplicate == DuplicateRule.Max)
        {
            RepeatedEntries.KeepLargest(lists, team);
        }

        if (options.WeightIs == WeightMeaning.Resistance)
        {
            team.For(lists.Count, (list, _) => Invert(lists[list].Edges));
            ShortCircuits.Close(lists, names, team);
        }

        WeightedGraph graph = GraphAssembler.Assemble(lists, new double[names.Count], team);
        long repeats = survey.Lower + (mirrored ? 0 : survey.Upper) - names.Share.EdgeCount(graph);
        if (repeats > 0 && !options.DuplicateIsGiven)
        {
            graph = (mirrored || entries.IsTriangle ? null : NearMirror.CountOnce(entries, survey, graph, names, team)) ?? ReportRepeats(graph, repeats, options, team);
        }

        var matrix = new SddmMatrix(graph, names, team);
        RequireFiniteDegrees(matrix);
        return matrix;
    }

    /// <summary>Whether edges that are all given in both directions are one edge each, or two.</summary>
    private static bool CountsOnce(MatrixEntries entries, EntrySurvey survey, Team team)
    {
        MatrixOptions options = entries.Options;
        const string Mirrored = "Every edge is given in both directions with equal weights";
        if (entries.ListsLinks && options.DuplicateIsGiven && options.Duplicate == DuplicateRule.Sum)
        {
            team.Warning($"{Mirrored}, and -Duplicate Sum added the two. Leave it out to count each edge once.");
            return false;
        }

        // One pair is no evidence, and resistors in parallel are often equal.
        if (entries.ListsLinks && !options.DuplicateIsGiven && (survey.Lower == 1 || options.WeightIs == WeightMeaning.Resistance))
        {
            team.Warning($"{Mirrored}, and counts once. -Duplicate Sum takes them as parallel links; -Duplicate Max confirms that they are not.");
        }
        else
        {
            team.Verbose($"{Mirrored}, and counts once.");
        }

        return true;
    }

    private static void ReportDropped(MatrixEntries entries, EntrySurvey survey, RowNames names, Team team)
    {
        long all = entries.WholeCount ?? entries.Count;
        bool IsMany(long count) => entries.IsGraph && count > 1 && count >= WorthAWarning * all;

        // A loop at every vertex is the diagonal of a pattern.
        if (IsMany(survey.Diagonal) && (survey.Diagonal != names.Share.RowCount(names.Count) || survey.Diagonal == all))
        {
            team.Warning(Invariant($"Dropped {survey.Diagonal:N0} self-loops, of {all:N0} edges.{(entries.ListsLinks && (entries.Options.From ?? entries.Options.To) is null ? " If the wrong columns were taken as ends, give -From and -To." : "")}"));
        }
        else if (survey.HasDiagonal)
        {
            team.Verbose(Invariant($"Dropped {survey.Diagonal:N0} self-loops."));
        }

        if (IsMany(survey.Zeros))
        {
            team.Warning(Invariant($"Dropped {survey.Zeros:N0} edges of weight 0, of {all:N0} edges. -Unweighted keeps them, and -WeightIs Resistance makes them short circuits."));
        }
    }

    private static WeightedGraph ReportRepeats(WeightedGraph graph, long repeats, MatrixOptions options, Team team)
    {
        string added = options.WeightIs == WeightMeaning.Resistance ? "their conductances were added" : "their weights were added";
        team.Warning(Invariant($"{repeats:N0} repeated {(repeats == 1 ? "edge" : "edges")}, in either direction: {added}. -Duplicate Max keeps the largest weight instead, and -Duplicate Sum confirms the adding."));
        return graph;
    }

    /// <summary>Zeroes self-loops, and the second direction of mirrored edges.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Drop(Span<Edge> edges, bool mirrored)
    {
        foreach (ref Edge edge in edges)
        {
            if (edge.From == edge.To || (mirrored && edge.From < edge.To))
            {
                edge = default;
            }
        }
    }

    private static void Invert(Span<Edge> edges)
    {
        foreach (ref Edge edge in edges)
        {
            edge = edge.Weight is 0 or ShortCircuits.Marker ? edge : edge with { Weight = 1 / edge.Weight };
        }
    }

    private static void RequireFiniteDegrees(SddmMatrix matrix)
    {
        for (int row = 0; double.IsInfinity(matrix.Scale * matrix.RowCount) && row < matrix.RowCount; row++)
        {
            if (double.IsInfinity(matrix.Diagonal(row)))
            {
                throw new SddmException(SddmError.LimitExceeded, $"The conductances at vertex '{matrix.RowNames[row]}' add up to more than a double can hold. Scale the weights.");
            }
        }
    }

    private static SddmException NegativeWeight(List<EdgeList> lists, RowNames names)
    {
        Edge edge = lists.SelectMany(list => list.Edges.ToArray()).First(edge => edge.Weight < 0);
        return new SddmException(SddmError.InvalidInput, Invariant($"The edge from '{names[edge.From]}' to '{names[edge.To]}' has the negative weight {edge.Weight}."));
    }
}
