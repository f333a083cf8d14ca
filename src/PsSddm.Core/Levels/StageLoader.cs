using PsSddm.Levels.Aggregation;
using PsSddm.Levels.Cholesky;
using PsSddm.Levels.Diagonal;
using PsSddm.Levels.Elimination;
using PsSddm.Levels.LowRank;
using PsSddm.Levels.Refinement;
using PsSddm.Levels.Squaring;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Levels;

/// <summary>Reads whichever kind of stage comes next in a saved chain.</summary>
internal static class StageLoader
{
    /// <summary>Far more stages than a build nests, and few enough to recurse through.</summary>
    private const int DeepestNesting = 200;

    /// <summary>The first stage of a chain, which alone may be a refinement.</summary>
    public static ChainStage LoadRoot(IArrayReader reader, SddmReduction reduction)
    {
        var tag = (StageTag)reader.ReadValue<int>();
        return tag == StageTag.Refinement ? RefinementStage.Load(reader, reduction) : Load(reader, tag, reduction.Graph.RowCount, 0);
    }

    public static ChainStage Load(IArrayReader reader, int rows, int depth = 0) => Load(reader, (StageTag)reader.ReadValue<int>(), rows, depth);

    private static ChainStage Load(IArrayReader reader, StageTag tag, int rows, int depth)
    {
        reader.Require(depth < DeepestNesting, "an end to the chain's stages");
        ChainStage? stage = tag switch
        {
            StageTag.Diagonal => DiagonalStage.Load(reader, rows),
            StageTag.Squaring or StageTag.MergedSquaring => SquaringStage.Load(reader, rows, tag == StageTag.MergedSquaring),
            StageTag.Elimination => EliminationStage.Load(reader, rows, depth),
            StageTag.Aggregation or StageTag.GridAggregation => AggregationStage.Load(reader, tag, rows, depth),
            StageTag.Mean => MeanStage.Load(reader, rows, depth),
            StageTag.Cholesky => CholeskyStage.Load(reader, rows, depth),
            StageTag.LowRank when depth == 0 => LowRankStage.Load(reader, rows),
            _ => null,
        };
        reader.Require(stage is not null, "a known kind of level");
        return stage!;
    }
}
