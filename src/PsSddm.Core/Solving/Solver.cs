using PsSddm.Runtime;

namespace PsSddm.Solving;

/// <summary>Solves with one chain, a block of right-hand sides at a time. Keep one for many calls: it reuses its scratch space.</summary>
internal sealed class Solver(InverseChain chain, Team team) : IDisposable
{
    /// <summary>Iterations given to a chain that has a fallback: by then, building that one would have been quicker.</summary>
    private const int Patience = 200;

    /// <summary>Past this condition number Richardson crawls, and the bound on the energy norm is loose.</summary>
    private const double WorstCondition = 200;

    /// <summary>Bounds on a batch. More holds more vectors in memory, and keeps the first answer waiting longer.</summary>
    private const int MostBatchBlocks = 4, BatchEntries = 1 << 25;

    private readonly Workspace _workspace = new(team);
    private BlockSolver<OneLane>? _single;
    private BlockSolver<FourLanes>? _block;
    private Solver? _fallback;

    /// <summary>Right-hand sides that one pass over the chain serves.</summary>
    public static int BlockWidth => FourLanes.Width;

    /// <summary>Right-hand sides worth collecting for one solver, whose blocks share the cost of touching its scratch space.</summary>
    public static int BatchSize(int rows) => BlockWidth * Math.Clamp(BatchEntries / BlockWidth / rows, 1, MostBatchBlocks);

    /// <summary>Outcomes come in order. Each has the same bits as if it had been solved alone.</summary>
    public SolveOutcome[] Solve(SolveRequest[] requests, SolveOptions options)
    {
        List<SolveOutcome> outcomes = [];
        for (int first = 0; first < requests.Length; first += BlockWidth)
        {
            SolveRequest[] block = requests[first..Math.Min(requests.Length, first + BlockWidth)];
            outcomes.AddRange(chain.HasFallback ? SolveWithFallback(block, options) : SolveBlock(block, options));
        }

        return [.. outcomes];
    }

    /// <summary>The answers alone, throwing the first error.</summary>
    public double[][] SolveAll(double[][] rightHandSides, SolveOptions options) =>
        Array.ConvertAll(Solve(Array.ConvertAll(rightHandSides, b => new SolveRequest(b)), options), outcome => outcome.OrThrow().Values);

    public void Dispose()
    {
        _workspace.Dispose();
        _fallback?.Dispose();
    }

    private SolveOutcome[] SolveBlock(SolveRequest[] block, SolveOptions options) => block.Length == 1 ? SolveOne(block, options) : SolveMany(block, options);

    private SolveOutcome[] SolveOne(SolveRequest[] block, SolveOptions options) => (_single ??= new(chain, _workspace)).Solve(block, options);

    private SolveOutcome[] SolveMany(SolveRequest[] block, SolveOptions options) => (_block ??= new(chain, _workspace)).Solve(block, options);

    /// <summary>Each right-hand side starts on the chain itself, even after another has needed the fallback, so that its bits are its own.</summary>
    private SolveOutcome[] SolveWithFallback(SolveRequest[] block, SolveOptions options)
    {
        if (options.NeedsSpectrum && chain.Spectrum(team).ConditionNumber > WorstCondition)
        {
            return Fallback("The chain is too loose for this iteration and norm").SolveBlock(block, options);
        }

        int patience = options.Iteration == SolveIteration.Richardson ? options.MaxIterations : Math.Min(options.MaxIterations, Patience);
        SolveOutcome[] outcomes = SolveBlock(block, options with { MaxIterations = patience });
        List<SolveRequest> rest = [];
        for (int k = 0; k < block.Length; k++)
        {
            if (outcomes[k].Unfinished is { } best && best.Iterations < options.MaxIterations)
            {
                rest.Add(block[k] with { InitialGuess = best.Values, Earlier = best });
            }
        }

        if (rest.Count == 0)
        {
            return outcomes;
        }

        var finished = new Queue<SolveOutcome>(Fallback("The chain converges slowly").SolveBlock([.. rest], options));
        return Array.ConvertAll(outcomes, outcome => outcome.Unfinished?.Iterations < options.MaxIterations ? finished.Dequeue() : outcome);
    }

    private Solver Fallback(string reason)
    {
        team.Verbose($"{reason}: going on with an elimination chain.");
        try
        {
            return _fallback ??= new Solver(chain.Fallback(team), team);
        }
        catch (SddmException refusal) when (refusal.Error == SddmError.LimitExceeded)
        {
            team.Verbose("That would not fit in memory: keeping the chain.");
            return this;
        }
    }
}
