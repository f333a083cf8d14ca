using PsSddm.Chains.Elimination;
using PsSddm.Runtime;

namespace PsSddm.Chains;

/// <summary>Reads whichever kind of stage comes next in a saved chain.</summary>
internal static class StageLoader
{
    /// <summary>Far more stages than a build nests, and few enough to recurse through.</summary>
    private const int DeepestNesting = 200;

    public static ChainStage Load(IArrayReader reader, int rows, int depth = 0)
    {
        reader.Require(depth < DeepestNesting, "an end to the chain's stages");
        ChainStage? stage = (StageTag)reader.ReadValue<int>() switch
        {
            StageTag.Diagonal => DiagonalStage.Load(reader, rows),
            StageTag.Elimination => EliminationStage.Load(reader, rows, depth),
            _ => null,
        };
        reader.Require(stage is not null, "a known kind of level");
        return stage!;
    }
}
