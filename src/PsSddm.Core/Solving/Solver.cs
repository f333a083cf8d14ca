using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>One system to solve. The arrays follow the matrix's rows, are finite, and are never written to.</summary>
internal sealed record SolveRequest(double[] RightHandSide, string? Name = null, double[]? InitialGuess = null);

/// <summary>A converged solution, or else the error that says why there is none.</summary>
internal sealed record SolveOutcome(SddmSolution? Solution, SddmException? Error)
{
    public SddmSolution OrThrow() => Solution ?? throw Error!;
}

/// <summary>Solves with one chain, a block of right-hand sides at a time. Keep one for many calls: it reuses its scratch space.</summary>
internal sealed class Solver(InverseChain chain, Team team) : IDisposable
{
    private readonly Workspace _workspace = new(team);
    private BlockSolver<OneLane>? _single;
    private BlockSolver<FourLanes>? _block;

    /// <summary>Right-hand sides that one pass over the chain serves.</summary>
    public static int BlockWidth => FourLanes.Width;

    /// <summary>Outcomes come in order. Each has the same bits as if it had been solved alone.</summary>
    public SolveOutcome[] Solve(SolveRequest[] requests, SolveOptions options)
    {
        List<SolveOutcome> outcomes = [];
        for (int first = 0; first < requests.Length; first += BlockWidth)
        {
            SolveRequest[] block = requests[first..Math.Min(requests.Length, first + BlockWidth)];
            outcomes.AddRange(block.Length == 1 ? SolveSingle(block, options) : SolveBlock(block, options));
        }

        return [.. outcomes];
    }

    /// <summary>The answers alone, throwing the first error.</summary>
    public double[][] SolveAll(double[][] rightHandSides, SolveOptions options) =>
        Array.ConvertAll(Solve(Array.ConvertAll(rightHandSides, b => new SolveRequest(b)), options), outcome => outcome.OrThrow().Values);

    public void Dispose() => _workspace.Dispose();

    private SolveOutcome[] SolveSingle(SolveRequest[] block, SolveOptions options) => (_single ??= new(chain, _workspace)).Solve(block, options);

    private SolveOutcome[] SolveBlock(SolveRequest[] block, SolveOptions options) => (_block ??= new(chain, _workspace)).Solve(block, options);
}
