using System.Runtime.CompilerServices;
using PsSddm.Kernels;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Graphs;

/// <summary>
/// A lasting plan for messages: it ties some of this process's items to rows, its targets, at their owners. Ghosts are
/// so tied to the rows that they stand for, and the rows of one graph to those of the next.
/// </summary>
internal sealed class Links : IHalo
{
    /// <summary>Marks an item that is tied to no row.</summary>
    public const long None = -1;

    private readonly Peers _peers;

    private Links(Peers peers, int[] items, Route outward, int[] targets, Route inward) => (_peers, Items, Outward, Targets, Inward) = (peers, items, outward, targets, inward);

    /// <summary>This process's items, in the order in which they are sent.</summary>
    public int[] Items { get; }

    public Route Outward { get; }

    /// <summary>For each item that arrives here, its target's place among the owner's rows.</summary>
    public int[] Targets { get; }

    public Route Inward { get; }

    /// <param name="ids">Each item's target, or <see cref="None"/>.</param>
    /// <param name="firstItem">The number of the first.</param>
    [MethodImpl(Compile.Hot)]
    public static Links To(Ownership owners, ReadOnlySpan<long> ids, int firstItem = 0)
    {
        int[] cursors = new int[owners.Peers.Count + 1];
        foreach (long id in ids)
        {
            cursors[owners.OwnerOf(id) + 1] += id == None ? 0 : 1;
        }

        (Route outward, Route inward) = (Route.Of(cursors[1..]), Route.Of(owners.Peers.Transpose(cursors[1..])));
        RowPartition.Accumulate(cursors);
        using Workspace buffers = Buffers();
        (int[] items, int[] targets) = (LargeArrays.Uninitialized<int>(outward.ItemCount), LargeArrays.Uninitialized<int>(inward.ItemCount));
        Span<int> places = buffers.Take<int>(items.Length).Span;
        for (int item = 0; item < ids.Length; item++)
        {
            if (ids[item] != None)
            {
                int owner = owners.OwnerOf(ids[item]), at = cursors[owner]++;
                (items[at], places[at]) = (firstItem + item, owners.PlaceOf(ids[item], owner));
            }
        }

        owners.Peers.Exchange<int>(places, outward, targets, inward);
        return new(owners.Peers, items, outward, targets, inward);
    }

    /// <summary>Memory for messages, which is given back as soon as they are read.</summary>
    public static Workspace Buffers() => new(Team.Uncounted(1));

    /// <summary>The same links, where items and targets have other numbers.</summary>
    /// <param name="item">Null leaves them.</param>
    public Links Renumbered(Converter<int, int>? item, Converter<int, int> target) =>
        new(_peers, item is null ? Items : Array.ConvertAll(Items, item), Outward, Array.ConvertAll(Targets, target), Inward);

    /// <summary>The same links, where the own rows come after so many ghosts.</summary>
    public Links WithTargetsFrom(int first) => first == 0 ? this : Renumbered(null, place => first + place);

    /// <summary>Gives each item its target's value.</summary>
    [MethodImpl(Compile.Hot)]
    public void Pull<T>(ReadOnlySpan<T> targets, Span<T> items)
        where T : unmanaged
    {
        using Workspace buffers = Buffers();
        Span<T> received = buffers.Take<T>(Items.Length).Span;
        _peers.Exchange(Pack(targets, Targets, buffers), Inward, received, Outward);
        for (int at = 0; at < received.Length; at++)
        {
            items[Items[at]] = received[at];
        }
    }

    /// <summary>The values of the items that arrive here, in the order of <see cref="Targets"/>.</summary>
    public Span<T> Send<T>(ReadOnlySpan<T> items, Workspace buffers)
        where T : unmanaged
    {
        Span<T> received = buffers.Take<T>(Targets.Length).Span;
        _peers.Exchange(Pack(items, Items, buffers), Outward, received, Inward);
        return received;
    }

    /// <summary>Combines each item's value into its target's, in a fixed order.</summary>
    [MethodImpl(Compile.Hot)]
    public void Push<T>(ReadOnlySpan<T> items, Span<T> targets, Func<T, T, T> combine)
        where T : unmanaged
    {
        using Workspace buffers = Buffers();
        Span<T> received = Send(items, buffers);
        for (int at = 0; at < received.Length; at++)
        {
            targets[Targets[at]] = combine(targets[Targets[at]], received[at]);
        }
    }

    /// <summary>For links whose items and targets are rows of one vector.</summary>
    public void Fill<T>(Span<T> vector)
        where T : unmanaged => Pull(vector, vector);

    [MethodImpl(Compile.Hot)]
    private static ReadOnlySpan<T> Pack<T>(ReadOnlySpan<T> values, int[] places, Workspace buffers)
        where T : unmanaged
    {
        Span<T> packed = buffers.Take<T>(places.Length).Span;
        for (int at = 0; at < places.Length; at++)
        {
            packed[at] = values[places[at]];
        }

        return packed;
    }
}
