using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Diagonal;

/// <summary>
/// Z + 1·1ᵀ / (1ᵀM1): an aggregation of all rows into one, beside another stage. It solves for the constant vector,
/// which is the one slow mode of a well-connected graph with few grounded rows.
/// </summary>
internal sealed class MeanStage(ChainStage inner, int rows, double inverseExcess) : ChainStage
{
    public override bool TakesSingles => inner.TakesSingles;

    public override long Bytes => inner.Bytes + sizeof(double);

    [MethodImpl(Compile.Hot)]
    public static ChainStage Around(ChainStage inner, WeightedGraph graph)
    {
        double total = 0;
        foreach (double excess in graph.Excess)
        {
            total += excess;
        }

        return double.IsNormal(1 / total) ? new MeanStage(inner, graph.RowCount, 1 / total) : inner;
    }

    public static MeanStage Load(IArrayReader reader, int rows, int depth)
    {
        double inverseExcess = reader.ReadFinite(1, "total excess")[0];
        return new MeanStage(StageLoader.Load(reader, rows, depth + 1), rows, inverseExcess);
    }

    public override void Describe(List<ChainLevel> levels)
    {
        inner.Describe(levels);
        levels.Add(new(levels.Count, ChainLevelKind.Diagonal, 1, 1));
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) =>
        new Bound<T>(inner.Bind<T>(workspace), inverseExcess, new(workspace, rows));

    public override void Save(IArrayWriter writer)
    {
        writer.WriteValue((int)StageTag.Mean);
        writer.Write<double>([inverseExcess]);
        inner.Save(writer);
    }

    private sealed class Bound<T> : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly ILinearOperator<T> _inner;
        private readonly double _inverseExcess;
        private readonly VectorSpace<T> _space;
        private readonly Slab<T> _ones;

        public Bound(ILinearOperator<T> inner, double inverseExcess, VectorSpace<T> space)
        {
            (_inner, _inverseExcess, _space, _ones) = (inner, inverseExcess, space, space.Take());
            _ones.Span.Fill(T.All(1));
        }

        public void Apply(Slab<T> input, Slab<T> output)
        {
            _inner.Apply(input, output);
            _space.Combine(T.All(1), output, _inverseExcess * _space.Dot(_ones, input), _ones, output);
        }
    }
}
