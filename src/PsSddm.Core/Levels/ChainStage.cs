using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels;

/// <summary>
/// A run of levels of one kind, with all the levels below them: a fixed symmetric positive semidefinite operator that
/// approximates the inverse of a graph's matrix. On a singular component it may return any constant offset.
/// A stage is immutable; whatever changes during a solve belongs to the operator that <see cref="Bind"/> returns.
/// </summary>
internal abstract class ChainStage
{
    /// <summary>Memory held, lower levels included.</summary>
    public abstract long Bytes { get; }

    /// <summary>Whether <see cref="Bind"/> takes single-precision lanes, here and in every stage below.</summary>
    public virtual bool TakesSingles => true;

    /// <summary>
    /// Null if the stage may miss a weakly tied cluster, for all that is known. Otherwise the least eigenvalue of Z·M
    /// that a probe met, or 1 for levels that by their making give every cluster a row of its own.
    /// </summary>
    public virtual double? KnownLowest => null;

    /// <summary>The matrix that the stage was built for, if it holds that in single precision and in a form quicker than the graph's.</summary>
    public virtual ISystemOperator<T>? OwnMatrix<T>(Workspace workspace)
        where T : unmanaged, ILanes<T> => null;

    /// <summary>Appends this stage's levels and then the lower ones.</summary>
    public abstract void Describe(List<ChainLevel> levels);

    public abstract ILinearOperator<T> Bind<T>(Workspace workspace)
        where T : unmanaged, ILanes<T>;

    /// <summary>Writes a <see cref="StageTag"/> and then what that kind's <c>Load</c> reads.</summary>
    public abstract void Save(IArrayWriter writer);
}

/// <summary>The kinds of stage in a saved chain. The numbers are part of the file format.</summary>
internal enum StageTag
{
    Diagonal = 1,
    Squaring = 2,
    Elimination = 3,
    Aggregation = 4,
    Refinement = 5,
    Mean = 6,
    Cholesky = 7,
    LowRank = 8,
    MergedSquaring = 9,
    GridAggregation = 10,
}
