using PsSddm.Chains;
using PsSddm.Kernels;
using PsSddm.Runtime;

using System.Diagnostics;

namespace PsSddm.Solving;

/// <summary>Solves with one chain. Keep one for many calls: it holds on to its context.</summary>
/// <param name="denser">For a chain that spans processes: builds the one to fall back on.</param>
internal sealed class Solver(InverseChain chain, Team team, Func<InverseChain>? denser = null) : IDisposable
{
    /// <summary>Bounds on a batch. More holds more vectors in memory, and keeps the first answer waiting longer.</summary>
    private const int MostBatchBlocks = 2, BatchEntries = 1 << 25;

    /// <summary>Up to here a batch is twice as long, and each thread may have scratch vectors of its own.</summary>
    private const int MostRowsApart = 1 << 17;

    private readonly SolveContext?[] _apart = new SolveContext?[team.Size];
    private SolveContext? _context;

    /// <summary>Right-hand sides that one pass over the chain serves.</summary>
    public static int BlockWidth => EightSingles.Width;

    /// <summary>Right-hand sides worth collecting for one call.</summary>
    public static int BatchSize(int rows) => BlockWidth * Math.Clamp(BatchEntries / BlockWidth / rows, 1, rows <= MostRowsApart ? 2 * MostBatchBlocks : MostBatchBlocks);

    /// <summary>The whole solve: bind, iterate, judge, escalate. Outcomes come in order, and each has the same bits as if it had been solved alone.</summary>
    public SolveOutcome[] Solve(SolveRequest[] requests, SolveOptions options)
    {
        bool goesApart = chain.IsDirect && team.Size > 1 && requests.Length > FourLanes.Width && chain.Matrix.RowCount <= MostRowsApart;
        Problem[] problems = goesApart ? StartApart(requests, options) : Problem.Bind(requests, chain.Matrix, options, team);
        using IEnumerator<Escalation> escalations = Escalation.List(chain, problems, options, team, denser).Skip(goesApart ? 1 : 0).GetEnumerator();
        while (Array.Exists(problems, problem => problem.IsOpen) && escalations.MoveNext())
        {
            Escalation step = escalations.Current;
            using SolveContext? borrowed = step.Chain == chain ? null : SolveContext.Open(step.Chain, team);
            Take(step, problems, options, borrowed ?? (_context ??= SolveContext.Open(chain, team)));
        }

        return Array.ConvertAll(problems, problem => problem.Outcome());
    }

    /// <summary>The answers alone, throwing the first error.</summary>
    public double[][] SolveAll(double[][] rightHandSides, SolveOptions options) =>
        Array.ConvertAll(Solve(Array.ConvertAll(rightHandSides, b => new SolveRequest(b)), options), outcome => outcome.OrThrow().Values);

    public void Dispose()
    {
        Interlocked.Exchange(ref _context, null)?.Dispose();

        // In reverse, since the shelf gives its newest first: each thread then tends to get back the vectors that are in its cache.
        for (int worker = _apart.Length - 1; worker >= 0; worker--)
        {
            Interlocked.Exchange(ref _apart[worker], null)?.Dispose();
        }
    }

    /// <summary>Takes the open problems through one escalation, a block at a time.</summary>
    private static void Take(Escalation step, Problem[] problems, SolveOptions options, SolveContext context)
    {
        foreach (Problem[] some in step.Blocks(problems, context.Team))
        {
            long start = Stopwatch.GetTimestamp();
            IBlock block = step.BlockFor(some.Length, context);
            Evidence[] zero = block.Load(some, options);
            Judge[] judges = Each(some.Length, k => new Judge(some[k], step, options, zero[k]));
            Evidence[] evidence = step.StartsFromAnswer(some[0]) ? block.LoadAnswers(judges, zero) : zero;
            for (Weigh(judges, evidence); block.Keep(judges); Weigh(judges, evidence))
            {
                evidence = block.Iterate(judges, step.Spectrum);
            }

            TimeSpan share = Stopwatch.GetElapsedTime(start) / some.Length;
            block.Store(Each(some.Length, k => some[k].Settle(judges[k].Ruling, share)));
            Array.ForEach(some, problem => problem.Survey(context.Team));
        }
    }

    private static TItem[] Each<TItem>(int count, Func<int, TItem> make)
    {
        var items = new TItem[count];
        for (int k = 0; k < count; k++)
        {
            items[k] = make(k);
        }

        return items;
    }

    private static void Weigh(Judge[] judges, Evidence[] evidence)
    {
        for (int k = 0; k < judges.Length; k++)
        {
            judges[k].Weigh(evidence[k]);
        }
    }

    /// <summary>The first escalation of an exact chain, with whole blocks on separate threads: its passes are too short to share well.</summary>
    private Problem[] StartApart(SolveRequest[] requests, SolveOptions options)
    {
        var problems = new Problem[requests.Length];
        Escalation first = Escalation.List(chain, [], options, team).First();
        team.ForRanges(requests.Length, FourLanes.Width, (from, to, worker) =>
        {
            Team alone = Team.Uncounted(1, team.Cancellation);
            Problem[] some = Problem.Bind(requests[from..to], chain.Matrix, options, alone);
            Take(first, some, options, _apart[worker] ??= SolveContext.Open(chain, alone));
            some.CopyTo(problems, from);
        });
        return problems;
    }
}
