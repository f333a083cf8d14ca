using PsSddm.Runtime;

namespace PsSddm.Distributed;

/// <summary>What a job reports, the same on every process. See <see cref="SddmDistributedSolution"/>.</summary>
internal sealed record Summary(int ProcessCount, long RowCount, long NonZeroCount)
{
    /// <summary>Why an answer missed its tolerance, if one did. Nothing was written then.</summary>
    public string? Complaint { get; init; }

    public int Iterations { get; init; }

    public double RelativeResidual { get; init; }

    public double RelativeError { get; init; }

    public long PeakBytes { get; init; }

    public TimeSpan ReadTime { get; init; }

    public TimeSpan BuildTime { get; init; }

    public TimeSpan SolveTime { get; init; }

    public SddmDistributedSolution OrThrow(string path) => Complaint is null ? new(path, this) : throw new SddmException(SddmError.NotConverged, Complaint, new SddmDistributedSolution(null, this));
}
