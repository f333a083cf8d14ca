using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;

namespace PsSddm.Benchmarks;

/// <summary>What one iteration in singles reads and writes, counted from the arrays that each pass names. Caches may serve any of it.</summary>
internal static class IterationBytes
{
    private const double Single = sizeof(float);

    /// <summary>A row's share of r·z, of the turn of the direction with x in doubles, of the product, and of the descent of r.</summary>
    private const double VectorsPerRow = (2 * Single) + ((3 * Single) + (2 * sizeof(double))) + (2 * Single) + (3 * Single);

    public static double Of(InverseChain chain)
    {
        WeightedGraph graph = chain.Reduction.Graph;
        double matrix = chain.Root is AggregationStage { Level: StencilLevel grid } ? grid.Stencil.Bytes
            : chain.Levels[0].Kind == ChainLevelKind.Elimination ? 8.0 * (graph.EntryCount + graph.RowCount)
            : ((graph.IsUniform ? 4.0 : 12.0) * graph.EntryCount) + (12.0 * graph.RowCount);
        return (VectorsPerRow * graph.RowCount) + matrix + Of(chain.Root, graph.RowCount);
    }

    private static double Of(ChainStage? stage, double rows)
    {
        if (stage is not AggregationStage { Level: var level, Next: var next })
        {
            // Its arrays once, and a vector in and out of each of two sweeps.
            return stage is null ? 0 : stage.Bytes + (4 * Single * rows);
        }

        double transfers = (2 * sizeof(int) * rows) + (2 * Single * level.GroupCount) + Of(next, level.GroupCount);
        (double pass, double passes) = level is StencilLevel grid
            ? (grid.Stencil.Bytes + (3 * Single * rows), (2 * grid.Dampings.Length) + 1)
            : (((SweptLevel)level).Smoother.Bytes + (2 * Single * rows), 2);
        double cycle = (passes * pass) + transfers;
        return level.Polynomial.B == 0 ? cycle : (2 * cycle) + pass;
    }
}
