using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace PsSddm.Runtime;

/// <summary>One job of a team, in ticks of the <see cref="Stopwatch"/>.</summary>
/// <param name="Source">The job, or the delegate that it calls.</param>
/// <param name="Before">What the caller did alone since the last job.</param>
internal readonly record struct LoggedJob(object Source, long Before, long[] Tasks);

/// <summary>
/// Times every task of this thread's teams until it is disposed, for the benchmark to replay on more cores than it has.
/// Teams split their work and number their workers as their size says, but this thread runs all the tasks in turn.
/// </summary>
internal sealed class TaskLog : IDisposable
{
    [ThreadStatic]
    private static TaskLog? s_ofThread;

    private long _lastJobEnd = Stopwatch.GetTimestamp();
    private bool _isInTask;

    public TaskLog() => s_ofThread = this;

    public static TaskLog? OfThisThread => s_ofThread;

    public List<LoggedJob> Jobs { get; } = [];

    /// <summary>What the caller did alone after the last job.</summary>
    public long After { get; private set; }

    /// <summary>A job that a task starts on a team of its own counts as part of that task.</summary>
    [MethodImpl(Compile.Hot)]
    public void Run(IJob job, object source, int tasks, int workers, CancellationToken cancellation)
    {
        (long before, bool isNested) = (Stopwatch.GetTimestamp() - _lastJobEnd, _isInTask);
        long[] ticks = new long[tasks];
        _isInTask = true;
        try
        {
            long start = Stopwatch.GetTimestamp();
            for (int task = 0; task < tasks; start += ticks[task++])
            {
                cancellation.ThrowIfCancellationRequested();
                job.Execute(task, isNested ? 0 : (int)((long)task * workers / tasks));
                ticks[task] = Stopwatch.GetTimestamp() - start;
            }
        }
        finally
        {
            _isInTask = isNested;
        }

        if (!isNested && tasks > 0)
        {
            Jobs.Add(new(source, before, ticks));
            _lastJobEnd = Stopwatch.GetTimestamp();
        }
    }

    public void Dispose() => (After, s_ofThread) = (Stopwatch.GetTimestamp() - _lastJobEnd, null);
}
