using PsSddm.Iterations;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Chains;

/// <summary>
/// A matrix and a preconditioner made ready for a run of solves on one thread: a team, scratch space, and the copies
/// that kernels want. Vectors enter its rows once and leave them once. Disposing it puts it on the
/// <see cref="ContextShelf"/>, where the next call with the same chain finds it.
/// </summary>
internal sealed class SolveContext : IDisposable
{
    private readonly ChainStage _preconditioner;
    private readonly Dictionary<Type, object> _kept = [];

    private SolveContext(SddmReduction matrix, ChainStage preconditioner, Team caller) =>
        (Reduction, _preconditioner, Workspace) = (matrix, preconditioner, new Workspace(Team.Uncounted(caller.Size), matrix.Matrix.Share.Peers));

    public required InverseChain Chain { get; init; }

    /// <summary>The matrix as the chain sees it, with the way in and out of it.</summary>
    public SddmReduction Reduction { get; }

    public Workspace Workspace { get; }

    public Team Team => Workspace.Team;

    /// <summary>Whether the matrix differs from the one that the chain was built for by no more than the rounding of doubles. A file with few digits may leave more.</summary>
    private bool IsAsRepaired => Reduction.Repaired == Reduction.Graph || Extremes.Of(Reduction.Graph.Excess, Reduction.Graph.RowCount, Team).Lowest >= -1e-14 * Reduction.Graph.Heaviest;

    public static SolveContext Open(InverseChain chain, Team caller)
    {
        SolveContext context = ContextShelf.Take(chain, caller.Size) ?? new SolveContext(chain.Reduction, chain.Root, caller) { Chain = chain };
        context.Team.Serve(caller);
        return context;
    }

    /// <summary>The one thing of its type that this context holds, made on first need.</summary>
    public TKept Keep<TKept>(Func<SolveContext, TKept> make)
        where TKept : class => (TKept)(_kept.TryGetValue(typeof(TKept), out object? kept) ? kept : _kept[typeof(TKept)] = make(this));

    /// <summary>The operators in one precision and width.</summary>
    public PreconditionedSystem<T> System<T>()
        where T : unmanaged, ILanes<T> => Keep(context => Lanes.IsSingle<T>() ? context.InSingles<T>() : StageSystem.Bind<T>(context.Reduction, context._preconditioner, context.Workspace));

    /// <summary>The same, with a space whose vectors last only as long as <paramref name="scratch"/>.</summary>
    public PreconditionedSystem<T> System<T>(Workspace scratch)
        where T : unmanaged, ILanes<T> => System<T>() with { Space = new(scratch, Reduction.Graph.RowCount) };

    public RangeProjection.Bound<T> Range<T>()
        where T : unmanaged, ILanes<T> => Keep(context => context.Reduction.Range.Bind<T>(context.Workspace));

    /// <summary>Z times each vector over the matrix's own rows.</summary>
    public double[][] Apply(double[][] vectors) => vectors.Length == 1 ? Apply<OneLane>(vectors) : Apply<FourLanes>(vectors);

    public void Dispose()
    {
        Team.Serve(null);
        ContextShelf.Put(this);
    }

    /// <summary>Drift out of range is no larger than any other drift in singles, so their residual is projected only when it is set.</summary>
    private PreconditionedSystem<T> InSingles<T>()
        where T : unmanaged, ILanes<T>
    {
        // A copy in slices costs about three products. It pays over the dozens of iterations that elimination takes.
        ISystemOperator<T> matrix = Chain.Levels[0].Kind == ChainLevelKind.Elimination
            ? new SlicedGraphOperator<T>(Keep(context => new SlicedGraph(context.Reduction.Graph, context.Workspace)), Workspace)
            : (IsAsRepaired ? _preconditioner.OwnMatrix<T>(Workspace) : null) ?? new GraphOperator<T>(Reduction.Graph, Workspace);
        return new(new(Workspace, Reduction.Graph.RowCount), matrix, _preconditioner.Bind<T>(Workspace), new NoProjection<T>());
    }

    private double[][] Apply<T>(double[][] vectors)
        where T : unmanaged, ILanes<T>
    {
        PreconditionedSystem<T> system = System<T>();
        (Slab<T> b, Slab<T> z) = Keep(_ => Tuple.Create(system.Space.Take(), system.Space.Take()));
        List<double[]> results = [];
        foreach (double[][] block in vectors.Chunk(T.Width))
        {
            Reduction.Lift(block, T.All(1), b, Team);
            Range<T>().Project(b);
            system.Inverse.Apply(b, z);
            Range<T>().Project(z);
            results.AddRange(Reduction.Lower(z, T.All(1), block.Length, Team));
        }

        return [.. results];
    }
}
