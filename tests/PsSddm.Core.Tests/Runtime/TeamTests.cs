using PsSddm.Runtime;

namespace PsSddm.Tests.Runtime;

public class TeamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void EveryTaskRunsOnceOnAWorkerOfItsOwn(int size)
    {
        using var team = new Team(size);
        int[] busy = new int[size];
        for (int job = 0; job < 2000; job++)
        {
            int[] runs = new int[job % 23];
            team.For(runs.Length, (task, worker) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref busy[worker]));
                Interlocked.Increment(ref runs[task]);
                Interlocked.Decrement(ref busy[worker]);
            });
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void RangesCoverTheLargestCount()
    {
        using var team = new Team(2);
        long covered = 0;
        team.ForRanges(int.MaxValue, 1 << 28, (from, to, _) => Interlocked.Add(ref covered, to - from));
        Assert.Equal(int.MaxValue, covered);
    }

    [Fact]
    public void AHelpersExceptionReachesTheCallerAndTheTeamGoesOn()
    {
        using var team = new Team(2);
        using var both = new Barrier(2);
        var failure = Assert.Throws<InvalidDataException>(() => team.For(2, (_, worker) =>
        {
            Assert.True(both.SignalAndWait(TimeSpan.FromMinutes(1)));
            if (worker == 1)
            {
                throw new InvalidDataException("from the helper");
            }
        }));
        Assert.Equal("from the helper", failure.Message);

        int sum = 0;
        team.For(100, (task, _) => Interlocked.Add(ref sum, task));
        Assert.Equal(4950, sum);
    }

    [Fact]
    public void HelpersEndWithTheTeam()
    {
        var threads = new Thread[3];
        using (var team = new Team(threads.Length))
        using (var all = new Barrier(threads.Length))
        {
            team.For(threads.Length, (_, worker) =>
            {
                threads[worker] = Thread.CurrentThread;
                Assert.True(all.SignalAndWait(TimeSpan.FromMinutes(1)));
            });
        }

        Assert.Equal([true, false, false], threads.Select(thread => thread.IsAlive));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void CancellationSkipsTheTasksNotYetStarted(int size)
    {
        using var stop = new CancellationTokenSource();
        using var team = new Team(size, null, stop.Token);
        int started = 0;
        Assert.ThrowsAny<OperationCanceledException>(() => team.For(1000, (_, _) =>
        {
            Interlocked.Increment(ref started);
            stop.Cancel();
        }));
        Assert.InRange(started, 1, size);
    }

    [Fact]
    public void JobsDoNotNest()
    {
        using var team = new Team(2);
        Assert.Throws<InvalidOperationException>(() => team.For(4, (_, _) => team.For(1, (_, _) => { })));
    }

    [Fact]
    public void TheObserverHearsNothingFromInsideAJob()
    {
        var observer = new Listener();
        using var team = new Team(3, observer);
        team.For(50, (_, _) => team.Verbose("inside"));
        team.Verbose("outside");
        Assert.Equal(["outside"], observer.Heard);
    }
}
