using PsSddm.Graphs;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>Corollary 5.8 after a square: the Laplacian part is sparsified, and the excess X and the self-loops Y are kept.</summary>
/// <param name="sparsify">Takes a level's edges, its number of rows and its index.</param>
internal sealed class SparsifiedSquare(ISquarer squarer, SplittingAssembler assembler, Func<Edge[], int, int, EdgeList> sparsify, Team team) : ISquarer
{
    public void Square(Splitting level, int index, Splitting next)
    {
        squarer.Square(level, index, next);
        assembler.Assemble(next, sparsify(next.Edges(team), next.RowCount, index));
    }
}
