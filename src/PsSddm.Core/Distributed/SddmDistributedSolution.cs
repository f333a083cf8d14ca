using PsSddm.Distributed;

namespace PsSddm;

/// <summary>The summary of a solve on several processes. With several right-hand sides, each figure of accuracy is the worst.</summary>
public sealed class SddmDistributedSolution
{
    private readonly Summary _summary;

    internal SddmDistributedSolution(string? path, Summary summary) => (Path, _summary) = (path, summary);

    /// <summary>The file of answers, or null if none was written.</summary>
    public string? Path { get; }

    public bool Converged => _summary.Complaint is null;

    public int Iterations => _summary.Iterations;

    /// <summary>‖b − M·x‖ / ‖b‖, recomputed from the answer.</summary>
    public double RelativeResidual => _summary.RelativeResidual;

    /// <summary>The estimated largest error of an entry, over the largest entry.</summary>
    public double RelativeError => _summary.RelativeError;

    /// <summary>The most resident memory of any process, PowerShell's own included.</summary>
    public long PeakBytes => _summary.PeakBytes;

    public int ProcessCount => _summary.ProcessCount;

    public long RowCount => _summary.RowCount;

    public long NonZeroCount => _summary.NonZeroCount;

    /// <summary>Reading and checking both files.</summary>
    public TimeSpan ReadTime => _summary.ReadTime;

    /// <summary>Partitioning, and building the chain.</summary>
    public TimeSpan BuildTime => _summary.BuildTime;

    public TimeSpan SolveTime => _summary.SolveTime;

    public override string ToString() => FormattableString.Invariant($"{RowCount:N0} rows on {ProcessCount} processes, {Iterations} iterations");
}
