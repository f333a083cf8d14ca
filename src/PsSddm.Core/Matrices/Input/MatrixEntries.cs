using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Matrices.Input;

/// <summary>A matrix's entries or a graph's edges as they were given: unsorted, and perhaps repeated. Building uses them up.</summary>
internal sealed class MatrixEntries(MatrixOptions options)
{
    /// <summary>Lists double up to this size: large enough for huge pages, and small enough to be a parallel task.</summary>
    private const int EntriesPerList = 1 << 19;

    private EdgeList _open = new(0);

    public MatrixOptions Options { get; } = options;

    /// <summary>Each edge's weight is the entry's value as given.</summary>
    public List<EdgeList> Lists { get; } = [];

    /// <summary>Each entry's line or item number, kept only when a repeat has to be reported.</summary>
    public List<long>? Places { get; } = options.Duplicate == DuplicateRule.Error ? [] : null;

    /// <summary>What <see cref="Places"/> count.</summary>
    public string PlaceUnit { get; init; } = "line";

    /// <summary>The source is a graph by nature: an edge list or a pattern.</summary>
    public bool IsGraph { get; init; }

    /// <summary>Each entry is a link of its own, so that the user may ask for one and its reverse to be added.</summary>
    public bool ListsLinks { get; init; }

    /// <summary>An entry stands for its mirror image too.</summary>
    public bool IsTriangle { get; init; }

    /// <summary>The values were declared to be integers, so none was rounded.</summary>
    public bool IsExact { get; init; }

    /// <summary>How many of the edges the file says are directed.</summary>
    public long Arcs { get; set; }

    public long Count { get; private set; }

    /// <summary>Where these are one process's entries, how many the whole file has.</summary>
    public long? WholeCount { get; init; }

    /// <summary>Whether the values are already known to be weights, so that a negative one can be refused where it stands.</summary>
    public bool HoldsWeights => !Options.Unweighted && (Options.As == ReadAs.Graph || (IsGraph && Options.As == ReadAs.Auto));

    [MethodImpl(Compile.Inline)]
    public void Add(int row, int column, double value, long place = 0)
    {
        (_open.IsFull ? OpenList(1) : _open).Add(row, column, value);
        Places?.Add(place);
        Count++;
    }

    /// <summary>Copies a block's entries.</summary>
    /// <param name="lines">Their lines within the block, if <see cref="Places"/> are kept. The list is emptied.</param>
    public void Add(ReadOnlySpan<Edge> entries, List<int>? lines, long firstLine)
    {
        for (int i = 0; i < lines?.Count; i++)
        {
            Places!.Add(firstLine + lines[i]);
        }

        lines?.Clear();
        Count += entries.Length;
        for (entries = _open.Fill(entries); !entries.IsEmpty;)
        {
            entries = OpenList(entries.Length).Fill(entries);
        }
    }

    public static void RequireSquare(long rows, long columns)
    {
        if (rows != columns)
        {
            throw new SddmException(SddmError.NotSquare, Invariant($"The matrix is not square: it has {rows:N0} rows and {columns:N0} columns."));
        }
    }

    /// <summary>The matrix, or the graph's Laplacian, or the contract's error.</summary>
    /// <param name="isGraph">Whether the reader has found that it is a graph, whatever its values.</param>
    public SddmMatrix Build(RowNames names, Team team, bool isGraph = false)
    {
        if (names.Share.RowCount(names.Count) == 0)
        {
            throw new SddmException(SddmError.InvalidInput, "The matrix has no rows.");
        }

        MemoryBudget.Require((24.0 * Count) + (40.0 * names.Count), "This matrix", "Free some memory, or raise the GC heap limit if one is set.");
        if (Options.Unweighted)
        {
            DropWeights(team);
        }
        else if (IsGraph && HoldsWeights && Options.WeightIs == WeightMeaning.Resistance)
        {
            ShortCircuits.Mark(Lists, team);
        }

        var survey = new EntrySurvey(Lists, team, names.Share);
        isGraph |= HoldsWeights || Options.Unweighted || (Options.As == ReadAs.Auto && !survey.HasDiagonal && !survey.HasNegative);
        team.Verbose(isGraph ? "Read as a graph, which gives its Laplacian." : "Read as a matrix.");
        if (Arcs > 0 && Options.As == ReadAs.Auto && !survey.IsMirrored)
        {
            team.Warning(Invariant($"The file's directions are lost: its {Arcs:N0} directed {(Arcs == 1 ? "edge carries" : "edges carry")} current and flow both ways. -As Graph says that this is meant."));
        }

        SddmMatrix matrix = isGraph ? LaplacianBuilder.Build(this, survey, names, team) : SymmetricBuilder.Build(this, survey, names, team);

        // A view, so that it also holds what the reader says after this.
        matrix.Warnings = new BriefList<string>(team.Warnings);
        return matrix;
    }

    /// <param name="rows">Each row's new number, or null to leave them.</param>
    public void Renumber(int[]? rows, Team team) => team.For(rows is null ? 0 : Lists.Count, [MethodImpl(Compile.Hot)] (list, _) =>
    {
        foreach (ref Edge edge in Lists[list].Edges)
        {
            edge = new Edge(rows![edge.From], rows[edge.To], edge.Weight);
        }
    });

    /// <summary>A zero is a link in a list of edges, and no entry in a matrix.</summary>
    private void DropWeights(Team team)
    {
        if (Options.Weight is not null || Options.As == ReadAs.Matrix)
        {
            throw new SddmException(SddmError.InvalidInput, $"-Unweighted gives a graph whose weights are all 1, so it cannot go with {(Options.Weight is null ? "-As Matrix" : "-Weight")}.");
        }

        team.For(Lists.Count, (list, _) =>
        {
            foreach (ref Edge edge in Lists[list].Edges)
            {
                edge = edge.Weight != 0 || (IsGraph && edge.From != edge.To) ? edge with { Weight = 1 } : edge;
            }
        });
    }

    private EdgeList OpenList(int wanted)
    {
        InputLimits.Require(Count, InputLimits.Entries, "entries");
        Lists.Add(_open = new EdgeList((int)Math.Min(Math.Max(Count, wanted) + 16, EntriesPerList)));
        return _open;
    }
}
