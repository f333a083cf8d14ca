using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Kernels.Elimination;
using PsSddm.Runtime;

namespace PsSddm.Levels.Elimination;

/// <summary>
/// Z = (I − Rᵀ)⁻¹ · diag(pivots⁻¹, Z_next) · (I − R)⁻¹, where column u of R holds the ratios weight / pivot with which
/// row u was eliminated.
/// </summary>
/// <param name="places">Each row's place in the order of elimination.</param>
internal sealed class EliminationStage(int[] places, Triangles factor, ChainStage? next) : ChainStage
{
    private const int RowsPerTask = 1 << 12;

    public override long Bytes => (sizeof(int) * (long)places.Length) + factor.Bytes + (next?.Bytes ?? 0);

    public override bool TakesSingles => next?.TakesSingles ?? true;

    public override double? KnownLowest => next is null ? 1 : next.KnownLowest;

    /// <summary>Whether every row is eliminated.</summary>
    public bool IsComplete => next is null;

    /// <summary>Rows without a pivot: one for each singular component of the graph that was eliminated.</summary>
    public int GroundCount => factor.InversePivots.AsSpan().Count(0.0);

    public static EliminationStage Load(IArrayReader reader, int rows, int depth)
    {
        int[] places = reader.ReadPermutation(rows, "the elimination order"), levelStarts = reader.Read<int>(), levelEntries = reader.Read<int>();
        reader.Require(levelStarts.Length > 0 && levelStarts[^1] <= rows && levelEntries.Length == levelStarts.Length, "elimination levels inside the matrix");
        int eliminated = levelStarts[^1];
        reader.RequireOffsets(levelStarts, eliminated, "the levels' rows");
        reader.RequireOffsets(levelEntries, levelEntries[^1], "the levels' entries");
        var factor = new Triangles(
            levelStarts, levelEntries, reader.ReadFinite(eliminated, "pivots"), Triangle.Load(reader, rows, rows, levelStarts.Length), Triangle.Load(reader, eliminated, rows, levelStarts.Length - 1));
        return new EliminationStage(places, factor, eliminated < rows ? StageLoader.Load(reader, rows - eliminated, depth + 1) : null);
    }

    public override void Describe(List<ChainLevel> levels)
    {
        (int[] starts, int[] entries) = (factor.LevelStarts, factor.LevelEntries);
        for (int level = 0; level < factor.LevelCount; level++)
        {
            levels.Add(new(levels.Count, ChainLevelKind.Elimination, places.Length - starts[level], (long)entries[level + 1] - entries[level] + starts[level + 1] - starts[level]));
        }

        next?.Describe(levels);
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) =>
        new Bound<T>(places, factor, next?.Bind<T>(workspace), workspace.TakeVector<T>(places.Length), workspace.TakeVector<T>(places.Length - factor.Eliminated), workspace.Team);

    public override void Save(IArrayWriter writer)
    {
        writer.WriteValue((int)StageTag.Elimination);
        writer.Write<int>(places);
        writer.Write<int>(factor.LevelStarts);
        writer.Write<int>(factor.LevelEntries);
        writer.Write<double>(factor.InversePivots);
        factor.Forward.Save(writer);
        factor.Backward.Save(writer);
        next?.Save(writer);
    }

    /// <summary>Renumbering twice costs no more than a product loses when its rows are in the order of elimination.</summary>
    private sealed class Bound<T>(int[] places, Triangles factor, ILinearOperator<T>? next, Slab<T> renumbered, Slab<T> nextOutput, Team team) : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        public void Apply(Slab<T> input, Slab<T> output)
        {
            team.ForRanges(places.Length, RowsPerTask, (from, to, _) => Move(places.AsSpan(from..to), input.Span[from..to], renumbered.Span, back: false));
            factor.SweepForward(renumbered, team);
            Slab<T> rest = renumbered.Slice(factor.Eliminated, nextOutput.Length);
            next?.Apply(rest, nextOutput);
            team.ForRanges(rest.Length, 4 * RowsPerTask, (from, to, _) => nextOutput.Span[from..to].CopyTo(rest.Span[from..]));
            factor.SweepBackward(renumbered, team);
            team.ForRanges(places.Length, RowsPerTask, (from, to, _) => Move(places.AsSpan(from..to), output.Span[from..to], renumbered.Span, back: true));
        }

        /// <summary>Rows ascend within a level, so a pass in the caller's order touches each cache line of both vectors once.</summary>
        [MethodImpl(Compile.Hot)]
        private static void Move(ReadOnlySpan<int> run, Span<T> outer, Span<T> inner, bool back)
        {
            for (int row = 0; row < run.Length; row++)
            {
                _ = back ? outer[row] = inner[run[row]] : inner[run[row]] = outer[row];
            }
        }
    }
}
