using System.Diagnostics;
using System.Globalization;
using System.Text;
using PsSddm.Kernels.Mpi;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Distributed.Jobs;

/// <summary>One process of an MPI job, from joining it to leaving it.</summary>
internal static class Worker
{
    /// <summary>How long a process that has failed waits to see whether all have, as they do on bad input.</summary>
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(2);

    /// <summary>A launcher may drop what was printed just before an abort.</summary>
    private static readonly TimeSpan s_lastWords = TimeSpan.FromMilliseconds(200);

    private static readonly string[] s_sizeVariables = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

    /// <summary>What module/Worker.ps1 calls, in the processes that <see cref="Launcher"/> starts.</summary>
    /// <returns>The exit code.</returns>
    public static int Serve(string encodedJob)
    {
        try
        {
            new Thread(EndWithLauncher) { IsBackground = true }.Start();
            Run(Relay.DecodeJob(encodedJob), new Relay(), Relay.Finish, (exception, _) => Relay.Fail(exception));
            return 0;
        }
        catch (Exception exception)
        {
            Relay.Fail(exception);
            return 1;
        }
    }

    /// <summary>Only the first process speaks for the job. It does so before it leaves, after which a launcher may end it at any time.</summary>
    /// <param name="fail">Gets an error, and whether all processes have met it. If not, it is this one's, and the whole job is then aborted.</param>
    public static void Run(SolveJob job, IRunObserver? observer, Action<Summary> finish, Action<Exception, bool> fail, CancellationToken cancellation = default)
    {
        var peers = MpiPeers.Join(job.MpiLibrary);
        try
        {
            RequireOneJob(job, peers);
            int neighbours = CountNeighbours(peers);
            peers.IsCrowded = neighbours > Environment.ProcessorCount;
            using var team = new Team(job.Threads > 0 ? job.Threads : Math.Max(1, Environment.ProcessorCount / neighbours), peers.Rank == 0 ? observer : null, cancellation);
            team.Verbose(Invariant($"Processes: {peers.Count}, through {peers.LibraryName}. Threads in the first: {team.Size}."));
            Summary summary = new DistributedSolve(job, peers, team).Run();
            if (peers.Rank == 0)
            {
                finish(summary);
            }
        }
        catch (Exception exception)
        {
            if (!peers.AllFail(s_patience))
            {
                fail(Placed(exception, peers), false);
                Thread.Sleep(s_lastWords);
                peers.Abort();
            }

            if (peers.Rank == 0)
            {
                fail(exception, true);
            }
        }

        peers.Leave();
    }

    private static Exception Placed(Exception exception, Peers peers) => Failure.Of(exception).From(Invariant($"Process {peers.Rank} on {Environment.MachineName}")).ToException();

    /// <summary>Under another MPI's launcher, each process would take itself for the whole job.</summary>
    private static void RequireOneJob(SolveJob job, MpiPeers peers)
    {
        int started = job.ProcessCount > 0 ? job.ProcessCount
            : s_sizeVariables.Select(name => int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int size) ? size : 0).FirstOrDefault(size => size > 0);
        if (peers.Count == 1 && started > 1)
        {
            throw new SddmException(
                SddmError.MpiNotFound,
                Invariant($"{started} processes were started, but {peers.LibraryName} sees only one, so it does not belong to this launcher. Give the right one as -MpiLibrary; srun may need --mpi=pmix or --mpi=pmi2."));
        }
    }

    /// <summary>The processes, this one included, that are on this host and are allowed the same cores.</summary>
    private static int CountNeighbours(Peers peers)
    {
        string place = Environment.MachineName + (File.Exists("/proc/self/status") ? File.ReadLines("/proc/self/status").FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal)) : "");
        ulong hash = System.IO.Hashing.XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(place));
        return peers.Gather(hash).Count(other => other == hash);
    }

    /// <summary>
    /// The cmdlet writes one byte to the job's input and keeps it open. When that ends, the cmdlet was stopped or its
    /// shell has died. A process to which the launcher passes no input never gets the byte.
    /// </summary>
    private static void EndWithLauncher()
    {
        try
        {
            using Stream input = Console.OpenStandardInput();
            if (input.ReadByte() >= 0)
            {
                input.CopyTo(Stream.Null);
                Process.GetCurrentProcess().Kill();
            }
        }
        catch (IOException)
        {
            // Without an input there is nothing to watch.
        }
    }
}
