using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Graphs.Orderings;

/// <summary>A low guess at an exact factor's size, which spares an ordering that is hopeless. Graphs that grow quickly and yet fill in little defeat it.</summary>
internal static class FillGuess
{
    /// <summary>Neighbourhoods grow faster than this in a solid mesh, and slower in a flat one.</summary>
    private const double SolidGrowth = 1.08;

    /// <summary>Elimination ends in a clique: of this share of an expander's knots, and this many times a solid mesh's to the power 2/3.</summary>
    private const double ExpanderClique = 0.2, SolidClique = 1;

    /// <summary>
    /// From this mean degree such a mesh is surely solid, and the guess can be bolder: a cubic lattice's clique is this many
    /// times larger, a mesh of higher degree has thicker separators, and the factor holds this many times the clique's square.
    /// </summary>
    private const double SolidDegree = 5.5, SureSolidClique = 1.5, SolidEntries = 1.25;

    /// <summary>Entries for each knot of a large flat mesh.</summary>
    private const double FlatEntries = 30;

    public static (double Entries, double Work) Of(WeightedGraph graph, GraphTraits? traits)
    {
        double knots = traits is null ? 0 : Knots(graph);
        double clique = traits is not { Growth: >= SolidGrowth } ? 0 : traits.IsExpanding ? ExpanderClique * knots : SolidClique * Math.Pow(knots, 2.0 / 3);
        if (traits is { IsMeshLike: true, Growth: >= SolidGrowth, MeanDegree: >= SolidDegree })
        {
            clique *= SureSolidClique * Math.Pow(traits.MeanDegree / 6, 2.0 / 3);
            return ((FlatEntries * knots) + (SolidEntries * clique * clique), clique * clique * clique / 3);
        }

        return (Math.Max(graph.EdgeCount + graph.RowCount, (FlatEntries * knots) + (clique * clique / 2)), clique * clique * clique / 3);
    }

    /// <summary>Rows that trees and chains do not account for. One of degree six counts in full, and there are no more than independent cycles.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Knots(WeightedGraph graph)
    {
        long quarters = 0;
        for (int row = 0; row < graph.RowCount; row++)
        {
            quarters += Math.Clamp(graph.Degree(row) - 2, 0, 4);
        }

        return Math.Min(quarters / 4.0, Math.Max(0, graph.EdgeCount - graph.RowCount));
    }
}
