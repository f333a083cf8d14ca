using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    private LocalRows(Ownership owners, long[] ghosts)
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
    [MethodImpl(Compile.Hot)]
    public long[] Each(Func<int, long> ofOwn)
    {
        long[] values = Unset();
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
        long[] values = LargeArrays.Uninitialized<long>(Count);
        Array.Fill(values, Links.None);
        return values;
    }

    private int RowOfGhost(int ghost) => ghost < First ? ghost : ghost + Owners.Count;

    /// <summary>Numbers rows as they turn up, before all the ghosts are known.</summary>
    internal sealed class Draft(Ownership owners)
    {
        private readonly Dictionary<long, int> _ghosts = [];

        [MethodImpl(Compile.Inline)]
        public int Number(long id) => owners.Owns(id) ? (int)(id - owners.Start) : NumberGhost(id);

        /// <returns>The rows, and for each number that was given out its row.</returns>
        [MethodImpl(Compile.Hot)]
        public (LocalRows Rows, int[] RowOfNumber) Finish()
        {
            (long[] ids, int[] numbers) = (new long[_ghosts.Count], new int[_ghosts.Count]);
            _ghosts.Keys.CopyTo(ids, 0);
            _ghosts.Values.CopyTo(numbers, 0);
            Array.Sort(ids, numbers);
            var rows = new LocalRows(owners, ids);
            int[] rowOfNumber = LargeArrays.Uninitialized<int>(owners.Count + ids.Length);
            for (int own = 0; own < owners.Count; own++)
            {
                rowOfNumber[own] = rows.First + own;
            }

            for (int ghost = 0; ghost < ids.Length; ghost++)
            {
                rowOfNumber[numbers[ghost]] = rows.RowOfGhost(ghost);
            }

            return (rows, rowOfNumber);
        }

        [MethodImpl(Compile.Hot)]
        private int NumberGhost(long id)
        {
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(_ghosts, id, out bool isKnown);
            return isKnown ? number : number = checked(owners.Count + _ghosts.Count - 1);
        }
    }
}
