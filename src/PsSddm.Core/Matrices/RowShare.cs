using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>Renews a vector's copies of other processes' entries.</summary>
internal interface IHalo
{
    void Fill<T>(Span<T> vector)
        where T : unmanaged;
}

/// <summary>
/// The rows of a matrix that this process answers for: on one machine, all. Otherwise its graph also has ghosts, which
/// stand for the neighbours that other processes own. Loads are zero on a ghost, and potentials hold a copy there.
/// </summary>
internal class RowShare(Peers peers, int first, int end)
{
    public static RowShare Whole { get; } = new(Peers.Alone, 0, int.MaxValue);

    public Peers Peers => peers;

    public bool IsWhole => this == Whole;

    public virtual IHalo? Halo => null;

    public bool Owns(int row) => row >= first && row < end;

    /// <summary>The part of a range of rows that is not ghosts.</summary>
    public (int From, int To) Owned(int from, int to) => (Math.Clamp(first, from, to), Math.Clamp(end, from, to));

    /// <summary>The rows of the whole matrix, given this process's count with its ghosts.</summary>
    public long RowCount(int rows) => peers.Sum(Math.Min(end, rows) - first);

    /// <summary>The edges of the whole matrix.</summary>
    public long EdgeCount(WeightedGraph graph) => peers.Sum(graph.Offsets[Math.Min(end, graph.RowCount)] - graph.Offsets[first]) / 2;

    /// <summary>As <see cref="Extremes.LargestSize"/>, over every process's values.</summary>
    public double LargestSize(ReadOnlySpan<double> values) => peers.Largest(Extremes.LargestSize(values));

    /// <summary>The place in the whole matrix, from 0.</summary>
    public virtual long Place(int row) => row;

    /// <summary>Rows belong together also where their path runs through other processes.</summary>
    public virtual Components FindComponents(WeightedGraph graph, Team team) => Components.Find(graph, team);

    /// <summary>Combines each component's value with those that other processes have for it.</summary>
    public virtual void Unite<T>(Span<T> ofComponents, Func<T, T, T> combine)
        where T : unmanaged
    {
    }

    /// <summary>The components with some property, each counted once among all processes.</summary>
    public virtual long CountComponents(int count, Func<int, bool> holds)
    {
        long found = 0;
        for (int component = 0; component < count; component++)
        {
            found += holds(component) ? 1 : 0;
        }

        return found;
    }
}
