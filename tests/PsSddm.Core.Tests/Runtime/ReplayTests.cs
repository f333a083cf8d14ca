using System.Diagnostics;
using CsCheck;
using PsSddm.Benchmarks;
using PsSddm.Runtime;

namespace PsSddm.Tests.Runtime;

public class ReplayTests
{
    [Fact]
    public void TheLogHoldsEachJobAsATeamOfThatSizeWouldSplitIt()
    {
        using var team = new Team(4);
        List<(int Task, int Worker)> runs = [];
        var log = new TaskLog();
        using (log)
        {
            team.For(8, (task, worker) => runs.Add((task, worker)));
            team.For(0, (_, _) => { });
            team.ForRanges(30, 10, (_, _, _) => Team.Uncounted(2).For(5, (_, _) => { }));
        }

        team.For(7, (_, _) => { });
        Assert.Equal(Enumerable.Range(0, 8).Select(task => (task, task / 2)), runs);
        Assert.Equal([8, 3], log.Jobs.Select(job => job.Tasks.Length));
    }

    [Fact]
    public void EvenTasksFollowAmdahlsLaw()
    {
        long second = Stopwatch.Frequency;
        Action source = EvenTasksFollowAmdahlsLaw;
        var replay = new Replay([new(source, second, [.. Enumerable.Repeat(second, 96)]), new(source, 0, [2 * second])], second, 32);
        Assert.Equal(100, replay.Work, 1e-9);
        Assert.Equal(0.04, replay.SerialShare, 1e-12);
        Assert.Equal(4 + (3 * (1 + Replay.ClaimSeconds)) + (5 * Replay.BarrierSecondsPerDoubling), replay.Span, 1e-9);
        Assert.Equal(("ReplayTests.EvenTasksFollowAmdahlsLaw", true), (replay.Phases[0].Name, replay.Phases[0].IsSerial));
    }

    [Fact]
    public void MediansDropAnInterruptionOfOneRecording()
    {
        long second = Stopwatch.Frequency;
        Replay Recording(params long[] tasks) => new([new((Action)MediansDropAnInterruptionOfOneRecording, 0, [.. tasks.Select(task => task * second)])], 0, 2);
        Assert.Equal(2 + 4, Replay.OfMedians([Recording(90, 3), Recording(1, 90), Recording(2, 4)]).Work, 1e-9);
        Assert.Throws<ArgumentException>(() => Replay.OfMedians([Recording(1, 2), Recording(1)]));
    }

    [Fact]
    public void AScheduleKeepsGrahamsBounds() => Gen.Select(Gen.Double[0.01, 9].Array[9, 60], Gen.Int[2, 9]).Sample(
        (tasks, workers) => Assert.InRange(Replay.Schedule(tasks, workers), Math.Max(tasks.Max(), tasks.Sum() / workers), (tasks.Sum() / workers) + tasks.Max()),
        seed: "0000000000aa",
        iter: 200,
        threads: 1);
}
