using System.Runtime.CompilerServices;

namespace PsSddm.Runtime;

/// <summary>Work split into numbered tasks. <c>worker</c> picks scratch space and must never affect a result.</summary>
internal interface IJob
{
    void Execute(int task, int worker);
}

/// <summary>The workers, cancellation and messages of one operation. Its threads are the calling thread's <see cref="Crew"/>.</summary>
internal sealed class Team : IDisposable
{
    private const int MaxSize = 256;

    private IRunObserver? _observer;
    private int _ownerThread = Environment.CurrentManagedThreadId;
    private CoreClaim? _claim;
    private bool _running;

    /// <param name="size">Most threads to use; 0 means one a core.</param>
    public Team(int size = 0, IRunObserver? observer = null, CancellationToken cancellation = default)
        : this(size > 0 ? size : Environment.ProcessorCount, cancellation) => (_observer, _claim) = (observer, CoreClaim.Take());

    private Team(int size, CancellationToken cancellation) => (Size, Cancellation) = (Math.Min(size, MaxSize), cancellation);

    public int Size { get; }

    public CancellationToken Cancellation { get; private set; }

    /// <summary>Every warning of this operation so far.</summary>
    public List<string> Warnings { get; } = [];

    private IRunObserver? Listener => Environment.CurrentManagedThreadId == _ownerThread && !_running ? _observer : null;

    /// <summary>A team that takes no share of the cores from others: for work in the background, inside a task, or on behalf of another team.</summary>
    public static Team Uncounted(int size, CancellationToken cancellation = default) => new(size, cancellation);

    public static int ChunkCount(int count, int chunk) => (int)(((long)count + chunk - 1) / chunk);

    /// <summary>From now on this team stops when that one is cancelled, and speaks to its observer.</summary>
    public void Serve(Team? caller) => (_observer, Cancellation, _ownerThread) = (caller?.Listener, caller?.Cancellation ?? default, Environment.CurrentManagedThreadId);

    public void ThrowIfCancelled() => Cancellation.ThrowIfCancellationRequested();

    public void Progress(string status, double fraction)
    {
        ThrowIfCancelled();
        Listener?.Progress(status, fraction);
    }

    public void Verbose(string message) => Listener?.Verbose(message);

    public void Warning(string message)
    {
        lock (Warnings)
        {
            Warnings.Add(message);
        }

        Listener?.Warning(message);
    }

    /// <summary>Calls <c>body(task, worker)</c> for every task.</summary>
    public void For(int tasks, Action<int, int> body) => Run(new DelegateJob(body), tasks, body);

    /// <summary>Calls <c>body(from, to, worker)</c> on consecutive ranges of <paramref name="chunk"/> items.</summary>
    public void ForRanges(int count, int chunk, Action<int, int, int> body) =>
        Run(new DelegateJob((task, worker) => body(task * chunk, (int)Math.Min(count, (task + 1L) * chunk), worker)), ChunkCount(count, chunk), body);

    /// <summary>Calls <c>body(from, to, worker)</c> on the range between each two consecutive bounds.</summary>
    public void ForRanges(int[] bounds, Action<int, int, int> body) =>
        Run(new DelegateJob((task, worker) => body(bounds[task], bounds[task + 1], worker)), bounds.Length - 1, body);

    /// <summary>Jobs do not nest.</summary>
    public void Run<TJob>(ref TJob job, int tasks)
        where TJob : struct, IJob => Run(job, tasks, null);

    public void Dispose() => Interlocked.Exchange(ref _claim, null)?.Release();

    /// <param name="body">What names the job in a <see cref="TaskLog"/>, if its type does not.</param>
    [MethodImpl(Compile.Hot)]
    private void Run(IJob job, int tasks, Delegate? body)
    {
        if (_running)
        {
            throw new InvalidOperationException("A job may not start another job on its own team.");
        }

        _running = true;
        try
        {
            if (TaskLog.OfThisThread is { } log)
            {
                log.Run(job, body ?? (object)job, tasks, Math.Min(tasks, Size), Cancellation);
                return;
            }

            int workers = Math.Min(tasks, CoreClaim.FairShare(Size));
            if (workers > 1 && Crew.OfThisThread(Size) is { IsBusy: false } crew)
            {
                crew.Run(job, tasks, workers, Cancellation);
                return;
            }

            for (int task = 0; task < tasks; task++)
            {
                ThrowIfCancelled();
                job.Execute(task, 0);
            }
        }
        finally
        {
            _running = false;
        }
    }

    private sealed class DelegateJob(Action<int, int> body) : IJob
    {
        public void Execute(int task, int worker) => body(task, worker);
    }
}
