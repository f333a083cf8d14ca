using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>
/// Groups of a level's rows, each of which is one row of the next level. With P their indicators, the square's inverse
/// is taken to be P·M⁻¹·Pᵀ on vectors that are constant on every group, and D⁻¹ on those that are D-orthogonal to them.
/// </summary>
internal sealed class RowMerge
{
    private const int GroupsPerTask = 1 << 12;

    private readonly int[] _starts, _members;

    /// <summary>Each member's part of its group's mass, in the order of <see cref="_members"/>.</summary>
    private readonly double[] _shares;

    /// <param name="level">The level whose rows are merged.</param>
    [MethodImpl(Compile.Hot)]
    public RowMerge(int[] groupOf, int groups, SquaringLevel level, Team team)
    {
        (GroupOf, Masses) = (groupOf, LargeArrays.Uninitialized<double>(groups));
        (_starts, _members, _shares) = (new int[groups + 2], LargeArrays.Uninitialized<int>(groupOf.Length), LargeArrays.Uninitialized<double>(groupOf.Length));
        foreach (int group in groupOf)
        {
            _starts[group + 2]++;
        }

        RowPartition.Accumulate(_starts);
        for (int row = 0; row < groupOf.Length; row++)
        {
            _members[_starts[groupOf[row] + 1]++] = row;
        }

        ForGroups(team, (from, to, _) => Weigh(level, from, to));
    }

    public int[] GroupOf { get; }

    /// <summary>The sum of D over each group.</summary>
    public double[] Masses { get; }

    public int GroupCount => Masses.Length;

    public long Bytes => (16L * GroupOf.Length) + (12L * GroupCount);

    public static RowMerge Load(IArrayReader reader, int groups, SquaringLevel level)
    {
        int[] groupOf = reader.Read<int>();
        reader.Require(groupOf.Length == level.RowCount && Array.TrueForAll(groupOf, group => (uint)group < (uint)groups), "a group for every row of a squaring level");
        return new RowMerge(groupOf, groups, level, reader.Team);
    }

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<int> Members(int group) => _members.AsSpan(_starts[group].._starts[group + 1]);

    [MethodImpl(Compile.Inline)]
    public ReadOnlySpan<double> Shares(int group) => _shares.AsSpan(_starts[group].._starts[group + 1]);

    /// <summary>The mean, weighted by D, over each of some groups. It loops over members, since a loop for each group would mispredict.</summary>
    [MethodImpl(Compile.Hot)]
    public void Average<T>(ReadOnlySpan<T> values, Span<T> means, int from, int to)
        where T : unmanaged, ILanes<T>
    {
        means[from..to].Clear();
        int[] groupOf = GroupOf;
        ReadOnlySpan<int> members = _members.AsSpan(_starts[from].._starts[to]);
        ReadOnlySpan<double> shares = _shares.AsSpan(_starts[from], members.Length);
        for (int i = 0; i < members.Length; i++)
        {
            means[groupOf[members[i]]] += shares[i] * values[members[i]];
        }
    }

    public void Average<T>(Slab<T> values, Slab<T> means, Team team)
        where T : unmanaged, ILanes<T> => ForGroups(team, (from, to, _) => Average<T>(values.Span, means.Span, from, to));

    public void ForGroups(Team team, Action<int, int, int> body) => team.ForRanges(GroupCount, GroupsPerTask, body);

    [MethodImpl(Compile.Hot)]
    private void Weigh(SquaringLevel level, int from, int to)
    {
        for (int group = from; group < to; group++)
        {
            double mass = 0;
            for (int at = _starts[group]; at < _starts[group + 1]; at++)
            {
                mass += _shares[at] = level.DiagonalOf(_members[at]);
            }

            Masses[group] = mass;
            foreach (ref double share in _shares.AsSpan(_starts[group].._starts[group + 1]))
            {
                share = mass > 0 ? share / mass : 0;
            }
        }
    }
}
