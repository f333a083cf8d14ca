using System.Diagnostics;
using PsSddm.Distributed.Chains;
using PsSddm.Distributed.Files;
using PsSddm.Distributed.Graphs;
using PsSddm.Runtime;
using PsSddm.Solving;
using static System.FormattableString;

namespace PsSddm.Distributed;

/// <summary>One process's part in a solve: read, partition, build, solve, write.</summary>
internal sealed class DistributedSolve(SolveJob job, Peers peers, Team team)
{
    private long _lapStart = Stopwatch.GetTimestamp();
    private Traffic _lapTraffic;

    private SharedSystem? _system;

    /// <summary>From the rows as they were read to their present owners, if they have moved.</summary>
    private Links? _move;

    public Summary Run()
    {
        _system = SharedSystem.Read(job.MatrixPath, job.RightHandSidePath, peers, team);
        (Range asRead, int ownRows, long rows) = (_system.Share.Rows.Own, _system.Share.Rows.Owners.Count, _system.Share.Rows.Owners.Total);
        var summary = new Summary(peers.Count, rows, _system.Matrix.NonZeroCount) { ReadTime = Lap("Reading") };

        Repartition();
        TimeSpan partitioning = Lap("Partitioning");
        InverseChain chain = SpreadChainBuilder.Build(_system.Matrix, job.LeastShare, team);
        summary = summary with { BuildTime = partitioning + Lap("Building the chain") };

        SddmSolution[] answers = Solve(chain, out string? complaint);
        summary = summary with
        {
            SolveTime = Lap("Solving"),
            Complaint = complaint,
            Iterations = answers.Max(answer => answer.Iterations),
            RelativeResidual = answers.Max(answer => answer.RelativeResidual),
            RelativeError = answers.Max(answer => answer.RelativeError),
        };
        if (complaint is null)
        {
            Write(rows, answers.Select(answer => AsRead(answer.Values, asRead, ownRows)));
            Lap("Writing");
        }

        return summary with { PeakBytes = peers.Combine(PeakBytes(), Math.Max) };
    }

    private static long PeakBytes()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }

    private void Repartition()
    {
        if (Partition.Improve(new(_system!.Share.Rows, _system.Matrix.Graph), team) is { } partition)
        {
            (_system, _move) = _system.MovedTo(partition, team);
        }
    }

    private SddmSolution[] Solve(InverseChain chain, out string? complaint)
    {
        using var solver = new Solver(chain, team, () => SpreadChainBuilder.Stronger(chain, job.LeastShare, team));
        SolveOutcome[] outcomes = solver.Solve([.. _system!.Loads.Zip(_system.Headings, (loads, name) => new SolveRequest(loads, name) { IsSpare = true })], job.Options);
        complaint = Array.Find(outcomes, outcome => outcome.Error is not null)?.Error!.Message;

        // A refusal's target would be only this process's rows.
        return Array.ConvertAll(outcomes, outcome => outcome.Answer ?? throw new SddmException(outcome.Error!.Error, outcome.Error.Message));
    }

    /// <summary>The rows of an answer that this process read, and so writes.</summary>
    private double[] AsRead(double[] answer, Range own, int count)
    {
        if (_move is not null)
        {
            double[] returned = new double[own.Start.Value + count];
            _move.Pull<double>(answer, returned);
            answer = returned;
        }

        return answer[own];
    }

    private void Write(long rows, IEnumerable<double[]> columns)
    {
        void Fill(string? draft) => AnswerFile.Fill(peers.Tell(0, () => draft!), _system!.HasNames ? job.MatrixPath : null, _system.Headings, rows, columns, peers, team);
        if (job.DraftPath is null && peers.Rank == 0)
        {
            AnswerFile.Replace(job.OutputPath, Fill);
        }
        else
        {
            Fill(job.DraftPath);
        }
    }

    /// <summary>Ends a step, when the slowest process has, and tells what it took of the busiest.</summary>
    private TimeSpan Lap(string step)
    {
        Garbage.Release();
        Traffic most = peers.Combine(peers.Traffic.Since(_lapTraffic), Traffic.Larger);
        long peak = peers.Combine(PeakBytes(), Math.Max);
        var time = TimeSpan.FromTicks(peers.Combine(Stopwatch.GetElapsedTime(_lapStart).Ticks, Math.Max));
        team.Verbose(Invariant(
            $"{step} took {time.TotalSeconds:0.000} s and {most.Collectives} collective calls. A process sent at most {most.Messages} messages and {most.Bytes} bytes, and has held at most {peak >> 20} MB."));
        (_lapStart, _lapTraffic) = (Stopwatch.GetTimestamp(), peers.Traffic);
        return time;
    }
}
