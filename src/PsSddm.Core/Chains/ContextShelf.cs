namespace PsSddm.Chains;

/// <summary>Holds idle contexts for a moment, so that calls in a loop share one, and then frees them, so that a shell at rest holds none.</summary>
internal static class ContextShelf
{
    /// <summary>A context is freed after one to two of these: longer serves slower loops, and holds scratch memory longer.</summary>
    private const int IdleMilliseconds = 1000;

    /// <summary>What may wait while another context is being made. More serves loops over several large chains, and raises the peak.</summary>
    private const long MostBytes = 64 << 20;

    private const int MostContexts = 16;

    // The newest comes last.
    private static readonly List<(SolveContext Context, long Since)> s_idle = [];
    private static Timer? s_sweeper;

    public static SolveContext? Take(InverseChain chain, int teamSize)
    {
        lock (s_idle)
        {
            for (int i = s_idle.Count - 1; i >= 0; i--)
            {
                if (s_idle[i].Context is var context && context.Chain == chain && context.Team.Size == teamSize)
                {
                    s_idle.RemoveAt(i);
                    return context;
                }
            }

            FreeOldestWhile(() => s_idle.Count >= MostContexts || s_idle.Sum(idle => idle.Context.Workspace.Bytes) > MostBytes);
            return null;
        }
    }

    public static void Put(SolveContext context)
    {
        lock (s_idle)
        {
            s_idle.Add((context, Environment.TickCount64));
            s_sweeper ??= new Timer(FreeStale, null, IdleMilliseconds, IdleMilliseconds);
        }
    }

    private static void FreeStale(object? state)
    {
        lock (s_idle)
        {
            FreeOldestWhile(() => Environment.TickCount64 - s_idle[0].Since >= IdleMilliseconds);
            if (s_idle.Count == 0)
            {
                Interlocked.Exchange(ref s_sweeper, null)?.Dispose();
            }
        }
    }

    private static void FreeOldestWhile(Func<bool> condition)
    {
        for (; s_idle.Count > 0 && condition(); s_idle.RemoveAt(0))
        {
            s_idle[0].Context.Workspace.Dispose();
        }
    }
}
