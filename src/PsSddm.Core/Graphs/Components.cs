using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs;

/// <summary>The connected components of a graph, numbered in order of their first rows.</summary>
internal sealed class Components
{
    private Components(int[] labels, int count) => (Of, Count) = (labels, count);

    /// <summary>Each row's component.</summary>
    public int[] Of { get; }

    public int Count { get; }

    public static Components Find(WeightedGraph graph, Team team) => From(DisjointSets.Of(graph, 0, team), team);

    /// <summary>The sets as components, which uses them up.</summary>
    public static Components From(DisjointSets sets, Team? team = null) => new(sets.Number(out int count, team), count);

    /// <summary>For each component, whether any of its rows has excess.</summary>
    [MethodImpl(Compile.Hot)]
    public bool[] HaveExcess(WeightedGraph graph)
    {
        bool[] found = new bool[Count];
        for (int row = 0; row < Of.Length; row++)
        {
            found[Of[row]] |= graph.Excess[row] > 0;
        }

        return found;
    }
}
