using System.Collections;
using PsSddm.Analysis.Resistances;
using PsSddm.Chains;
using PsSddm.Graphs;
using PsSddm.Levels;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Solving;

namespace PsSddm.Tests.HardGraphs;

/// <summary>One hard graph, put to every kind of question, with each answer examined.</summary>
internal sealed class HardCase(ReferenceMatrix matrix, int seed)
{
    /// <summary>Edge updates allowed to the direct solve: under a second's worth.</summary>
    private const double DirectBudget = 1e7;

    private readonly Lazy<DirectSolver?> _direct = new(() => DirectSolver.Factor(matrix, DirectBudget));

    public IEnumerable<(string Kind, Examination Examination)> Examine(ChainMethod method, Team team)
    {
        // Half of the aggregations have the levels of a large grid.
        InverseChain chain = method == ChainMethod.Aggregation && seed % 8 >= 4 ? matrix.Matrix.GridChain() : ChainBuilder.Build(matrix.Matrix, new ChainOptions { Method = method }, team);
        using var solver = new Solver(chain, team);
        double[] Roughly(double[] b) => solver.Solve([new SolveRequest(b)], new() { Norm = SolveNorm.Residual, Tolerance = 1e-5, LeastSquares = true })[0].Answer!.Values;

        // Half of the small graphs take the path of large ones. Odd seeds go as a block, and even ones a vector at a time.
        SolveOptions options = seed % 4 < 2 ? new() : new() { LeastMixedRows = 0 };
        Load[] loads = Enum.GetValues<Load>();
        double[][] sides = [.. loads.Select(load => matrix.RightHandSide(load, seed))];
        SolveOutcome[] outcomes = [.. sides.Select(b => new SolveRequest(b)).Chunk(seed % 2 == 1 ? sides.Length : 1).SelectMany(block => solver.Solve(block, options))];
        Truth?[] truths = [.. sides.Select((b, k) => Truth.Of(matrix, b, _direct.Value, Roughly))];
        for (int k = 0; k < loads.Length; k++)
        {
            yield return (loads[k].ToString(), Examination.OfEntries(outcomes[k], matrix, sides[k], truths[k]));
        }

        (SolveNorm norm, int turn) = (seed / 4 % 2 == 0 ? SolveNorm.Residual : SolveNorm.Energy, seed % sides.Length);
        yield return ($"-Norm {norm}", Examination.OfOtherNorm(solver.Solve([new SolveRequest(sides[turn])], options with { Norm = norm })[0], matrix, sides[turn], truths[turn], norm));
        if (_direct.Value is not null && matrix.Matrix.Kind != SddmMatrixKind.Sdd && matrix.Edges.Length > 0)
        {
            yield return ("pair resistance", ExamineResistance(chain, team));
            yield return ("-Fixed", ExamineFixed(chain, options, team));
        }
    }

    /// <summary>Between the ends of the lightest edge, of the heaviest, or of none.</summary>
    private Examination ExamineResistance(InverseChain chain, Team team)
    {
        var random = new Random(seed);
        Edge edge = seed % 3 == 0 ? matrix.Edges.MinBy(edge => edge.Weight) : matrix.Edges.MaxBy(edge => edge.Weight);
        List<int> rows = matrix.Components.First(component => component.Rows.Contains(edge.From)).Rows;
        int[] ends = seed % 3 < 2 ? [edge.From, edge.To] : [.. Shape.Shuffled(rows.Count, random).Take(2).Select(place => rows[place])];
        double[] b = new double[matrix.RowCount];
        (b[ends[0]], b[ends[1]]) = (1, -1);
        double Drop(double[] x) => x[ends[0]] - x[ends[1]];
        double truth = Drop(_direct.Value!.SolveWide(b));
        (EffectiveResistance? result, SddmException? error) = new PairResistances(matrix.Matrix, chain, 1).Measure([(ends[0], ends[1])], team)[0];
        bool IsRight(double resistance) => Math.Abs(resistance - truth) <= 5e-7 * truth;
        Finding finding = result is not null ? (IsRight(result.Resistance) ? Finding.Solved : Finding.Wrong)
            : error!.ErrorId != "NotConverged" ? Finding.Wrong
            : IsRight(Drop(_direct.Value.Solve(b))) ? Finding.Missed
            : Finding.Unreachable;
        return new(finding, $"{result?.Resistance} for {truth}. {error?.Message}");
    }

    /// <summary>Holds an end of the heaviest edge and a few other rows at random values.</summary>
    private Examination ExamineFixed(InverseChain chain, SolveOptions options, Team team)
    {
        var random = new Random(seed);
        Dictionary<int, double> held = Shape.Shuffled(matrix.RowCount, random).Take(random.Next(1, 4)).Append(matrix.Edges.MaxBy(edge => edge.Weight).From).Distinct().ToDictionary(row => row, _ => random.NextDouble());
        (double[] excess, double[] b) = ([.. matrix.Excess], new double[matrix.RowCount]);
        foreach ((int from, int to, double weight) in matrix.Edges.Concat(matrix.Edges.Select(edge => edge with { From = edge.To, To = edge.From })).Where(edge => held.ContainsKey(edge.To)))
        {
            (excess[from], b[from]) = (excess[from] + weight, b[from] + (weight * held[to]));
        }

        foreach ((int row, double value) in held)
        {
            (excess[row], b[row]) = (1, value);
        }

        var free = new ReferenceMatrix([.. matrix.Edges.Where(edge => !held.ContainsKey(edge.From) && !held.ContainsKey(edge.To))], excess);
        var values = VectorInput.From(new Hashtable(held.ToDictionary(entry => entry.Key + 1, entry => entry.Value)));
        SolveOutcome outcome = new PreparedSystem(matrix.Matrix, chain, values, null, options, team).Solve([new(new double[matrix.RowCount])], team)[0];
        return Examination.OfEntries(outcome, null, b, Truth.Of(free, b, DirectSolver.Factor(free), null));
    }
}
