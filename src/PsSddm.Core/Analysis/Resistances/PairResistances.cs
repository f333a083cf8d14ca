using PsSddm.Chains;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Solving;

namespace PsSddm.Analysis.Resistances;

/// <summary>R(u,v) = x_u − x_v, where M·x = e_u − e_v. One chain serves every pair, and is built when the first one needs it.</summary>
internal sealed class PairResistances
{
    // Every potential lies between those of the two ends, so R is within twice the error of an entry.
    private static readonly SolveOptions s_options = new() { Tolerance = 1e-9, KeepsGround = true };

    private readonly int _seed;
    private InverseChain? _chain;

    public PairResistances(SddmMatrix matrix, InverseChain? chain, int seed)
    {
        Network.Require(matrix, "Resistances");
        (Matrix, _chain, _seed) = (matrix, chain, seed);
    }

    public SddmMatrix Matrix { get; }

    /// <summary>For each pair in order, its resistance or else the error that says why there is none.</summary>
    public (EffectiveResistance? Result, SddmException? Error)[] Measure((int From, int To)[] pairs, Team team)
    {
        var outcomes = new Queue<SolveOutcome>(Solve(Array.FindAll(pairs, NeedsSolve), team));
        return Array.ConvertAll(pairs, (EffectiveResistance?, SddmException?) (pair) =>
        {
            if (!NeedsSolve(pair))
            {
                return (new(Matrix, pair.From, pair.To, pair.From == pair.To ? 0 : double.PositiveInfinity), null);
            }

            SolveOutcome outcome = outcomes.Dequeue();
            outcome = IsSure(outcome) || outcome.Answer is null ? outcome : SolveGroundedAtSink(pair, team);
            return IsSure(outcome) ? (new(Matrix, pair.From, pair.To, outcome.Answer!.Values[pair.From] - outcome.Answer.Values[pair.To]), null) : (null, outcome.Error);
        });
    }

    /// <summary>Only the entries matter here, whatever the residual.</summary>
    private static bool IsSure(SolveOutcome outcome) => outcome.Answer?.RelativeError <= s_options.EntryTolerance;

    /// <summary>
    /// Where source and sink all but cancel, as across a heavy wire. With the ground as one more vertex and the sink held
    /// at zero, the only load is positive, and nothing can cancel. It costs a chain for the one pair.
    /// </summary>
    private SolveOutcome SolveGroundedAtSink((int From, int To) pair, Team team)
    {
        (WeightedGraph graph, int rows) = (Matrix.Graph.WithoutDeficits(team), Matrix.RowCount);
        var edges = new EdgeList(graph.EdgeCount + rows);
        edges.Fill(Network.Edges(graph));
        for (int row = 0; row < rows; row++)
        {
            edges.Add(row, rows, graph.Excess[row]);
        }

        var network = new SddmMatrix(GraphAssembler.Assemble(edges, new double[rows + 1], team), RowNames.Numbered(rows + 1), team);
        using var solver = new Solver(ChainBuilder.Build(new FixedRows(network, [pair.To], team).Free, new ChainOptions { Seed = _seed }, team), team);
        double[] b = new double[rows + 1];
        b[pair.From] = 1;
        return solver.Solve([UnitCurrent(pair) with { RightHandSide = b }], s_options)[0];
    }

    private bool NeedsSolve((int From, int To) pair) => pair.From != pair.To && Matrix.Components.Of[pair.From] == Matrix.Components.Of[pair.To];

    private SolveOutcome[] Solve((int From, int To)[] pairs, Team team)
    {
        if (pairs.Length == 0)
        {
            return [];
        }

        using var solver = new Solver(_chain ??= ChainBuilder.Build(Matrix, new ChainOptions { Seed = _seed, ExpectedSolves = pairs.Length }, team), team);
        return solver.Solve(Array.ConvertAll(pairs, UnitCurrent), s_options);
    }

    private SolveRequest UnitCurrent((int From, int To) pair)
    {
        double[] b = new double[Matrix.RowCount];
        (b[pair.From], b[pair.To]) = (1, -1);
        return new SolveRequest(b, $"{Matrix.RowNames[pair.From]} to {Matrix.RowNames[pair.To]}");
    }
}
