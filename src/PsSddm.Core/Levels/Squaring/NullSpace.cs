using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>The vectors that are constant on a component without excess, and zero elsewhere.</summary>
internal sealed class NullSpace
{
    private readonly int[] _componentOf;
    private readonly bool[] _haveExcess;

    public NullSpace(WeightedGraph graph, Components components)
        : this(components.Of, components.HaveExcess(graph))
    {
    }

    private NullSpace(int[] componentOf, bool[] haveExcess) => (_componentOf, _haveExcess) = (componentOf, haveExcess);

    public bool Exists => Array.IndexOf(_haveExcess, false) >= 0;

    /// <summary>The double cover of a definite matrix may be singular, so the matrix's own components serve only without one.</summary>
    public static NullSpace Of(SddmReduction reduction, Team team) =>
        !reduction.Matrix.IsSingular && !reduction.HasTwins ? new([], [])
        : new(reduction.Graph, reduction.HasTwins || reduction.Order is not null ? Components.Find(reduction.Graph, team) : reduction.Matrix.Components);

    public NullSpace Merged(RowMerge merge) =>
        Exists ? new([.. Enumerable.Range(0, merge.GroupCount).Select(group => _componentOf[merge.Members(group)[0]])], _haveExcess) : this;

    /// <summary>Makes x orthogonal to the null space in the inner product of D = units/norms.</summary>
    [MethodImpl(Compile.Hot)]
    public void Remove(Span<OneLane> x, double[] units, double[] norms)
    {
        var totals = new (double Moment, double Mass)[_haveExcess.Length];
        for (int row = 0; row < _componentOf.Length; row++)
        {
            double mass = norms[row] > 0 ? units[row] / norms[row] : 0;
            totals[_componentOf[row]].Moment += mass * x[row].Value;
            totals[_componentOf[row]].Mass += mass;
        }

        for (int row = 0; row < _componentOf.Length; row++)
        {
            (double moment, double mass) = totals[_componentOf[row]];
            x[row] -= new OneLane(_haveExcess[_componentOf[row]] || mass == 0 ? 0 : moment / mass);
        }
    }
}
