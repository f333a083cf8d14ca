using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>
/// The rows that one process knows of, in the order of their ids: ghosts, its own rows, and more ghosts. A process
/// that knows of none has one row that stands for nothing, since kernels take an empty vector for a missing one.
/// </summary>
internal sealed class LocalRows
{
    private readonly long[] _ghosts;

    /// <param name="ghosts">Their ids, ascending.</param>
    public LocalRows(Ownership owners, long[] ghosts)
    {
        (Owners, _ghosts, First) = (owners, ghosts, ghosts.Length == 0 ? 0 : ~Array.BinarySearch(ghosts, owners.Start));
        Halo = Links.To(owners, ghosts).Renumbered(RowOfGhost, place => First + place);
    }

    public Ownership Owners { get; }

    public Peers Peers => Owners.Peers;

    /// <summary>The first own row.</summary>
    public int First { get; }

    public int End => First + Owners.Count;

    public Range Own => First..End;

    public int Count => Math.Max(1, Owners.Count + _ghosts.Length);

    /// <summary>Ties each ghost to the row that it stands for.</summary>
    public Links Halo { get; }

    [MethodImpl(Compile.Inline)]
    public bool Owns(int row) => (uint)(row - First) < (uint)Owners.Count;

    [MethodImpl(Compile.Inline)]
    public long Id(int row) => Owns(row) ? Owners.Start + row - First : _ghosts.Length == 0 ? Links.None : _ghosts[row < First ? row : row - Owners.Count];

    /// <summary>Whether any process has one.</summary>
    public bool AnyGhosts() => Peers.Any(_ghosts.Length > 0);

    /// <summary>A value for each row: <paramref name="ofOwn"/> for its own, and for a ghost what its owner gave.</summary>
    /// <param name="values">An array to use again.</param>
    [MethodImpl(Compile.Hot)]
    public long[] Each(Func<int, long> ofOwn, long[]? values = null)
    {
        values ??= Unset();
        for (int row = First; row < End; row++)
        {
            values[row] = ofOwn(row);
        }

        Halo.Fill<long>(values);
        return values;
    }

    /// <summary><see cref="Links.None"/> for each row.</summary>
    public long[] Unset()
    {
        Garbage.Collect();
        long[] values = LargeArrays.Uninitialized<long>(Count);
        Array.Fill(values, Links.None);
        return values;
    }

    public int RowOfGhost(int ghost) => ghost < First ? ghost : ghost + Owners.Count;
}
