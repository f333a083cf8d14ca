using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>Numbers a process's rows as they turn up, before all its ghosts are known. A dictionary would take three times the memory.</summary>
internal sealed class DraftRows(Ownership owners)
{
    private long[] _ghosts = new long[16];

    /// <summary>A hash table of places in <see cref="_ghosts"/>, plus one, at most half full.</summary>
    private int[] _slots = new int[32];
    private int _count;

    [MethodImpl(Compile.Inline)]
    public int Number(long id) => owners.Owns(id) ? (int)(id - owners.Start) : owners.Count + Ghost(id);

    /// <summary>Uses the draft up.</summary>
    /// <returns>The rows, and for each number that was given out its row.</returns>
    [MethodImpl(Compile.Hot)]
    public (LocalRows Rows, int[] RowOfNumber) Finish()
    {
        long[] ids = _ghosts[.._count];
        Span<int> places = _slots.AsSpan(0, _count);
        (_ghosts, _slots) = ([], []);
        for (int ghost = 0; ghost < places.Length; ghost++)
        {
            places[ghost] = ghost;
        }

        ids.AsSpan().Sort(places);
        var rows = new LocalRows(owners, ids);
        int[] rowOfNumber = LargeArrays.Uninitialized<int>(owners.Count + ids.Length);
        for (int own = 0; own < owners.Count; own++)
        {
            rowOfNumber[own] = rows.First + own;
        }

        for (int ghost = 0; ghost < ids.Length; ghost++)
        {
            rowOfNumber[owners.Count + places[ghost]] = rows.RowOfGhost(ghost);
        }

        return (rows, rowOfNumber);
    }

    [MethodImpl(Compile.Hot)]
    private int Ghost(long id)
    {
        ref int slot = ref Slot(id);
        if (slot > 0)
        {
            return slot - 1;
        }

        (_ghosts[_count], slot) = (id, _count + 1);
        if (++_count == _ghosts.Length)
        {
            InputLimits.Require(_count, InputLimits.Rows, "neighbours in other processes");
            Array.Resize(ref _ghosts, 2 * _count);
            _slots = new int[4 * _count];
            for (int ghost = 0; ghost < _count; ghost++)
            {
                Slot(_ghosts[ghost]) = ghost + 1;
            }
        }

        return _count - 1;
    }

    [MethodImpl(Compile.Inline)]
    private ref int Slot(long id)
    {
        int mask = _slots.Length - 1, at = (int)KeyedRandom.Mix((ulong)id) & mask;
        while (_slots[at] > 0 && _ghosts[_slots[at] - 1] != id)
        {
            at = (at + 1) & mask;
        }

        return ref _slots[at];
    }
}
