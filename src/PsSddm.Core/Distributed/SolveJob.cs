using PsSddm.Distributed.Chains;
using PsSddm.Solving;

namespace PsSddm.Distributed;

/// <summary>What every process is told. The paths are full, and mean the same files on all hosts.</summary>
internal sealed record SolveJob(string MatrixPath, string RightHandSidePath, string OutputPath)
{
    /// <summary>An empty file that whoever started the job has made, and will move to the output's place. If null, the first process does that.</summary>
    public string? DraftPath { get; init; }

    public SolveOptions Options { get; init; } = new();

    /// <summary>For each process; 0 divides each host's cores.</summary>
    public int Threads { get; init; }

    /// <summary>The processes that were asked for, or 0 if that is not known.</summary>
    public int ProcessCount { get; init; }

    public string? MpiLibrary { get; init; }

    /// <summary>See <see cref="SpreadChainBuilder.LeastShare"/>.</summary>
    public int LeastShare { get; init; } = SpreadChainBuilder.LeastShare;
}
