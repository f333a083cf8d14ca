using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Kernels.Stencils;
using PsSddm.Runtime;

namespace PsSddm.Levels.Aggregation;

/// <summary>
/// One aggregation level: it smooths, corrects from the level of its groups, and smooths again. Call that B.
/// A level that is visited twice gives B·(a − b·M·B) instead, a fixed polynomial (AMLI), so the chain stays linear.
/// </summary>
/// <param name="next">Null when no row has a group.</param>
internal sealed class AggregationStage(GroupedLevel level, ChainStage? next) : ChainStage
{
    public GroupedLevel Level => level;

    public ChainStage? Next => next;

    public override long Bytes => level.Bytes + (next?.Bytes ?? 0);

    public override bool TakesSingles => next?.TakesSingles ?? true;

    public override double? KnownLowest => next is null ? 1 : next.KnownLowest;

    public static AggregationStage Load(IArrayReader reader, StageTag tag, int rows, int depth)
    {
        GroupedLevel level = tag == StageTag.Aggregation ? SavedLevels.ReadSwept(reader, rows, depth) : SavedLevels.ReadStencil(reader, rows, depth);
        return new AggregationStage(level, level.GroupCount > 0 ? StageLoader.Load(reader, level.GroupCount, depth + 1) : null);
    }

    public override void Describe(List<ChainLevel> levels)
    {
        levels.Add(new(levels.Count, ChainLevelKind.Aggregation, level.RowCount, level.NonZeroCount));
        next?.Describe(levels);
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => level.Bind(next?.Bind<T>(workspace), workspace);

    public override ISystemOperator<T>? OwnMatrix<T>(Workspace workspace) => level is StencilLevel grid ? new StencilOperator<T>(grid.Stencil, 1 / grid.Gain, workspace) : null;

    public override void Save(IArrayWriter writer)
    {
        SavedLevels.Write(writer, level);
        next?.Save(writer);
    }
}
