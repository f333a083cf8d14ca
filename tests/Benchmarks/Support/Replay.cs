using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Benchmarks;

/// <summary>All the jobs of one name, or all the serial stretches between two names. Times are in seconds.</summary>
/// <param name="Work">The time on one worker.</param>
/// <param name="Span">The time on the simulated workers.</param>
public sealed record ReplayedPhase(string Name, bool IsSerial, int Count, double Work, double Span);

/// <summary>
/// A simulation of recorded tasks on more workers than the machine has. A task takes as long as it did alone, so memory
/// bandwidth is taken to grow with the workers, and traffic between their caches to be free. Tasks are dealt as a
/// <see cref="Crew"/> deals them, and every job that is shared out ends in a barrier.
/// </summary>
public sealed partial class Replay
{
    /// <summary>Starting and ending a job costs this for each doubling of its workers: 5 µs for 32.</summary>
    public const double BarrierSecondsPerDoubling = 1e-6;

    /// <summary>What a worker pays to claim a task.</summary>
    public const double ClaimSeconds = 5e-8;

    private readonly IReadOnlyList<LoggedJob> _jobs;
    private readonly long _after;
    private readonly int _workers;

    internal Replay(IReadOnlyList<LoggedJob> jobs, long after, int workers)
    {
        (_jobs, _after, _workers) = (jobs, after, workers);
        Dictionary<(string Name, bool IsSerial), ReplayedPhase> phases = [];
        void Add(string name, bool isSerial, double work, double span) => phases[(name, isSerial)] =
            phases.TryGetValue((name, isSerial), out ReplayedPhase? sum) ? new(name, isSerial, sum.Count + 1, sum.Work + work, sum.Span + span) : new(name, isSerial, 1, work, span);

        string last = "the start";
        foreach (LoggedJob job in jobs)
        {
            (string name, double[] tasks) = (NameOf(job.Source), Array.ConvertAll(job.Tasks, Seconds));
            Add($"from {last} to {name}", true, Seconds(job.Before), Seconds(job.Before));
            Add(name, tasks.Length == 1, tasks.Sum(), Schedule(tasks, Math.Min(workers, tasks.Length)));
            last = name;
        }

        Add($"from {last} to the end", true, Seconds(after), Seconds(after));
        Phases = [.. phases.Values.OrderByDescending(phase => phase.Span - (phase.Work / workers))];
    }

    /// <summary>First come those that lose most time against a perfect division of their work.</summary>
    public IReadOnlyList<ReplayedPhase> Phases { get; }

    public double Work => Phases.Sum(phase => phase.Work);

    public double Span => Phases.Sum(phase => phase.Span);

    /// <summary>The share of the work that is outside any job, or in a job of one task.</summary>
    public double SerialShare => Phases.Where(phase => phase.IsSerial).Sum(phase => phase.Work) / Work;

    /// <param name="work">It must run on this thread, with teams of <paramref name="workers"/>, so that it is split as it would be for them.</param>
    public static Replay Of(Action work, int workers)
    {
        var log = new TaskLog();
        using (log)
        {
            work();
        }

        return new Replay(log.Jobs, log.After, workers);
    }

    /// <summary>
    /// Each task and each serial stretch takes its median over some recordings of the same work. One interruption of a few
    /// milliseconds is little in a measured time, but would hold up all the simulated workers.
    /// </summary>
    public static Replay OfMedians(Replay[] recordings)
    {
        IReadOnlyList<LoggedJob> first = recordings[0]._jobs;
        if (!Array.TrueForAll(recordings, other => other._jobs.Select(job => job.Tasks.Length).SequenceEqual(first.Select(job => job.Tasks.Length))))
        {
            throw new ArgumentException("The recordings are not of the same tasks.", nameof(recordings));
        }

        long Median(Func<Replay, long> ticks) => recordings.Select(ticks).Order().ElementAt(recordings.Length / 2);
        return new(
            [.. first.Select((job, at) => new LoggedJob(job.Source, Median(one => one._jobs[at].Before), [.. job.Tasks.Select((_, task) => Median(one => one._jobs[at].Tasks[task]))]))],
            Median(one => one._after),
            recordings[0]._workers);
    }

    /// <summary>
    /// Touches and frees some memory. A virtual machine may hand idle pages back to its host, and then take 5 ms over the
    /// first touch of a huge page, where clearing it takes 0.1 ms. The clearing is still recorded.
    /// </summary>
    public static void WakeMemory(long bytes)
    {
        const int Page = 1 << 12;
        nint block = Marshal.AllocHGlobal((nint)bytes);
        LargeArrays.PreferHugePages(block, bytes);
        for (nint at = 0; at < bytes; at += Page)
        {
            Marshal.WriteByte(block + at, 1);
        }

        Marshal.FreeHGlobal(block);
    }

    /// <summary>Builds a chain and solves to a residual, as the cmdlets do with <c>-ThrottleLimit</c> at <paramref name="workers"/>.</summary>
    public static Replay OfBuildAndSolve(SddmMatrix matrix, double[] rightHandSide, ChainMethod method, double tolerance, int workers) => Of(
        () =>
        {
            using var team = new Team(workers);
            using var solver = new Solving.Solver(Chains.ChainBuilder.Build(matrix, new() { Method = method }, team), team);
            _ = solver.SolveAll([rightHandSide], new() { Tolerance = tolerance, Norm = SolveNorm.Residual });
        },
        workers);

    /// <summary>Each worker starts on its own run of the tasks, and then takes from the runs of those after it.</summary>
    internal static double Schedule(double[] tasks, int workers)
    {
        if (workers == 1)
        {
            return tasks.Sum();
        }

        int Start(int worker) => (int)((long)tasks.Length * worker / workers);
        int[] next = [.. Enumerable.Range(0, workers).Select(Start)];
        var free = new PriorityQueue<int, (double Time, int Worker)>(Enumerable.Range(0, workers).Select(worker => (worker, (0.0, worker))));
        double end = 0;
        for (int left = tasks.Length; left > 0 && free.TryDequeue(out int owner, out (double Time, int Worker) first); left--)
        {
            while (next[owner] == Start(owner + 1))
            {
                owner = (owner + 1) % workers;
            }

            double done = first.Time + ClaimSeconds + tasks[next[owner]++];
            free.Enqueue(owner, (done, first.Worker));
            end = Math.Max(end, done);
        }

        return end + (BarrierSecondsPerDoubling * Math.Log2(workers));
    }

    private static double Seconds(long ticks) => (double)ticks / Stopwatch.Frequency;

    /// <summary>The type, and the job or the method within it, without the compiler's decorations.</summary>
    private static string NameOf(object source)
    {
        (Type type, string member) = source is Delegate body ? (body.Method.DeclaringType!, body.Method.Name) : (source.GetType(), source.GetType().Name);
        while (type.DeclaringType is { } outer)
        {
            type = outer;
        }

        string detail = source is Delegate ? "" : string.Concat(source.GetType().GenericTypeArguments.Where(argument => argument.IsNested).Select(argument => $" {Word().Match(argument.Name)}"));
        return $"{Word().Match(type.Name)}.{Word().Match(member)}{detail}";
    }

    [GeneratedRegex("[A-Za-z]+")]
    private static partial Regex Word();
}
