using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Chains.Elimination;

/// <summary>
/// Z = (I − Rᵀ)⁻¹ · diag(pivots⁻¹, Z_next) · (I − R)⁻¹, where column u of R holds the ratios weight / pivot with which
/// row u was eliminated. Rows are numbered in elimination order, and those that were not eliminated come last.
/// </summary>
/// <param name="levelStarts">Each level's first row, and then the number of rows eliminated.</param>
/// <param name="levelEntries">Entries of R before each level, and then in all.</param>
internal sealed unsafe class EliminationStage(
    int[] order, int[] levelStarts, int[] levelEntries, double[] inversePivots, Sweep forward, Sweep backward, ChainStage? next) : ChainStage
{
    private const int RowsPerTask = 1 << 13;

    public override long Bytes =>
        (sizeof(int) * (order.Length + (2L * levelStarts.Length))) + (sizeof(double) * (long)inversePivots.Length) + forward.Bytes + backward.Bytes + (next?.Bytes ?? 0);

    private int LevelCount => levelStarts.Length - 1;

    private int Eliminated => levelStarts[^1];

    public static EliminationStage Load(IArrayReader reader, int rows, int depth)
    {
        int[] order = reader.ReadPermutation(rows, "the elimination order"), levelStarts = reader.Read<int>(), levelEntries = reader.Read<int>();
        reader.Require(levelStarts.Length > 0 && levelStarts[^1] <= rows && levelEntries.Length == levelStarts.Length, "elimination levels inside the matrix");
        int eliminated = levelStarts[^1];
        reader.RequireOffsets(levelStarts, eliminated, "the levels' rows");
        reader.RequireOffsets(levelEntries, levelEntries[^1], "the levels' entries");
        return new EliminationStage(
            order,
            levelStarts,
            levelEntries,
            reader.ReadFinite(eliminated, "pivots"),
            Sweep.Load(reader, rows, rows, levelStarts.Length),
            Sweep.Load(reader, eliminated, rows, levelStarts.Length - 1),
            eliminated < rows ? StageLoader.Load(reader, rows - eliminated, depth + 1) : null);
    }

    public override void Describe(List<ChainLevel> levels)
    {
        for (int level = 0; level < LevelCount; level++)
        {
            long entries = (long)levelEntries[level + 1] - levelEntries[level] + levelStarts[level + 1] - levelStarts[level];
            levels.Add(new(levels.Count, ChainLevelKind.Elimination, order.Length - levelStarts[level], entries));
        }

        next?.Describe(levels);
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => new Bound<T>(this, order.Length, next?.Bind<T>(workspace), workspace);

    public override void Save(IArrayWriter writer)
    {
        writer.WriteValue((int)StageTag.Elimination);
        writer.Write<int>(order);
        writer.Write<int>(levelStarts);
        writer.Write<int>(levelEntries);
        writer.Write<double>(inversePivots);
        forward.Save(writer);
        backward.Save(writer);
        next?.Save(writer);
    }

    private void Apply<T>(Bound<T> bound, Slab<T> input, Slab<T> output)
        where T : unmanaged, ILanes<T>
    {
        (Slab<T> y, Team team) = (bound.Swept, bound.Team);
        fixed (int* rows = order)
        fixed (double* pivots = inversePivots)
        {
            for (int level = 0; level <= LevelCount; level++)
            {
                forward.Run(level, y, new Forward<T>(y.Pointer, input.Checked(order.Length), rows), team);
            }

            if (bound.Next is not null)
            {
                int rest = order.Length - Eliminated;
                bound.Next.Apply(new Slab<T>(y.Pointer + Eliminated, rest), bound.NextOutput);
                var job = new ScatterJob<T>(bound.NextOutput, y.Pointer + Eliminated, output.Checked(order.Length), rows + Eliminated);
                team.Run(ref job, Team.ChunkCount(rest, RowsPerTask));
            }

            for (int level = LevelCount - 1; level >= 0; level--)
            {
                backward.Run(level, y, new Backward<T>(y.Pointer, output.Checked(order.Length), rows, pivots), team);
            }
        }
    }

    private sealed class Bound<T>(EliminationStage stage, int rows, ILinearOperator<T>? next, Workspace workspace) : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        public Team Team => workspace.Team;

        public ILinearOperator<T>? Next => next;

        public Slab<T> Swept { get; } = workspace.TakeVector<T>(rows);

        public Slab<T> NextOutput { get; } = workspace.TakeVector<T>(rows - stage.Eliminated);

        public void Apply(Slab<T> input, Slab<T> output) => stage.Apply(this, input, output);
    }

    private readonly struct Forward<T>(T* y, T* input, int* rows) : IRowFinisher<T>
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Inline)]
        public void Finish(nint row, T sum) => y[row] = input[rows[row]] + sum;
    }

    private readonly struct Backward<T>(T* y, T* output, int* rows, double* inversePivots) : IRowFinisher<T>
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Inline)]
        public void Finish(nint row, T sum) => output[rows[row]] = y[row] = (inversePivots[row] * y[row]) + sum;
    }

    private readonly struct ScatterJob<T>(Slab<T> solved, T* y, T* output, int* rows) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            for (int row = task * RowsPerTask, last = Math.Min(solved.Length, row + RowsPerTask); row < last; row++)
            {
                output[rows[row]] = y[row] = solved.Pointer[row];
            }
        }
    }
}
