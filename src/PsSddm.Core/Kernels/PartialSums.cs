using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>
/// Where every sum over a vector finishes. Each task of a pass leaves its share here, and the shares are added in the
/// order of the tasks, so a sum has the same bits at any thread count. Across processes, their sums are added last.
/// </summary>
internal readonly struct PartialSums<T>(Workspace workspace, int tasks)
    where T : unmanaged, ILanes<T>
{
    private readonly Slab<T> _shares = workspace.Take<T>(tasks);
    private readonly Peers _peers = workspace.Peers;

    public int TaskCount => _shares.Length;

    public ref T this[int task] => ref _shares[task];

    public T Total() => _peers.Count == 1 ? Total(0, TaskCount) : _peers.Combine(Total(0, TaskCount), (first, second) => first + second);

    /// <summary>Of some tasks of this process alone.</summary>
    [MethodImpl(Compile.Hot)]
    public T Total(int firstTask, int endTask)
    {
        T total = default;
        foreach (T share in _shares.Span[firstTask..endTask])
        {
            total += share;
        }

        return total;
    }

    public T Largest()
    {
        T largest = default;
        foreach (T share in _shares.Span)
        {
            largest = T.LargerSize(largest, share);
        }

        return _peers.Count == 1 ? largest : _peers.Combine(largest, T.LargerSize);
    }
}
