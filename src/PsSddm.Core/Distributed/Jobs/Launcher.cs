using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using PsSddm.Distributed.Files;
using PsSddm.Kernels.Mpi;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Distributed.Jobs;

/// <summary>Starts a job's workers through mpiexec or its like, relays what they say, and sees that none outlives the call.</summary>
/// <param name="Arguments">For the launcher, before the count of processes.</param>
/// <param name="WorkerCommand">The words that start one worker. The job is added as one more.</param>
internal sealed partial record Launcher(string Program, string[] Arguments, string[] WorkerCommand, string Folder)
{
    private const int Terminate = 15;

    /// <summary>Of the launcher's own output, in an error.</summary>
    private const int MostLines = 12;

    /// <summary>How long a launcher gets to end its job in order, before it is killed.</summary>
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan s_poll = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// Set unless the user has. Open MPI 4 and 5 would refuse more processes than cores, and bind each to one core,
    /// which leaves its threads no room; srun would let the others wait for a process that has died.
    /// </summary>
    private static readonly (string Name, string Value)[] s_defaults =
    [
        ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
        ("OMPI_MCA_hwloc_base_binding_policy", "none"),
        ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
        ("PRTE_MCA_hwloc_default_binding_policy", "none"),
        ("SLURM_KILL_BAD_EXIT", "1"),
    ];

    public SddmDistributedSolution Run(SolveJob job, Team team)
    {
        SddmDistributedSolution? solution = null;
        AnswerFile.Replace(job.OutputPath, draft => solution = Attend(job with { DraftPath = draft }, team).OrThrow(job.OutputPath));
        return solution!;
    }

    private Summary Attend(SolveJob job, Team team)
    {
        var lines = new BlockingCollection<string?>();
        using Process launcher = Start(job, lines);
        Queue<string> said = [];
        Summary? summary = null;
        try
        {
            // Each of the two streams ends with a null. A stray process may hold one open after the launcher has gone,
            // and MPICH over TCP may hang as it shuts down, when the answer is already written.
            (int open, long endedAt) = (2, 0);
            while (open > 0 && (endedAt == 0 || Stopwatch.GetElapsedTime(endedAt) < s_grace))
            {
                endedAt = endedAt == 0 && (summary is not null || launcher.HasExited) ? Stopwatch.GetTimestamp() : endedAt;
                if (lines.TryTake(out string? line, (int)s_poll.TotalMilliseconds, team.Cancellation))
                {
                    open -= line is null ? 1 : 0;
                    summary = line is null ? summary : Hear(line, said, team) ?? summary;
                }
            }

            launcher.WaitForExit(open > 0 ? TimeSpan.Zero : s_grace);
        }
        finally
        {
            End(launcher);
        }

        team.ThrowIfCancelled();
        string words = said.Count == 0 ? "" : $" It said: {string.Join(' ', said)}";
        return summary ?? throw new SddmException(
            SddmError.JobFailed, Invariant($"The job ended without an answer: a worker was killed, or could not start. The exit code of {Program} was {launcher.ExitCode}.{words}"));
    }

    private static Summary? Hear(string line, Queue<string> said, Team team)
    {
        switch (Relay.Read(line))
        {
            case { Failure: { } failure }:
                throw failure.ToException();
            case { Summary: { } summary }:
                return summary;
            case { Status: { } status } notice:
                team.Progress(status, notice.Fraction);
                break;
            case { Warning: { } warning }:
                team.Warning(warning);
                break;
            case { Verbose: { } message }:
                team.Verbose(message);
                break;
            case null when ControlCodes().Replace(line, "").Trim(' ', '=') is var text && text.Any(char.IsLetterOrDigit):
                team.Verbose(text);
                if (said.Count < MostLines)
                {
                    said.Enqueue(text);
                }

                break;
        }

        return null;
    }

    private Process Start(SolveJob job, BlockingCollection<string?> lines)
    {
        string[] count = job.ProcessCount > 0 ? ["-n", job.ProcessCount.ToString(CultureInfo.InvariantCulture)] : [];
        var start = new ProcessStartInfo(Program, [.. Arguments, .. count, .. WorkerCommand, Relay.Encode(job)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Folder,
        };
        Array.ForEach(s_defaults, variable => start.Environment.TryAdd(variable.Name, variable.Value));
        var launcher = new Process { StartInfo = start };
        launcher.OutputDataReceived += (_, line) => lines.Add(line.Data);
        launcher.ErrorDataReceived += (_, line) => lines.Add(line.Data);
        try
        {
            launcher.Start();
        }
        catch (Win32Exception exception)
        {
            launcher.Dispose();
            throw new SddmException(SddmError.MpiNotFound, $"The launcher '{Program}' was not found, or cannot be run. {MpiLibrary.HowToInstall} -Launcher names another, such as srun.", inner: exception);
        }

        launcher.BeginOutputReadLine();
        launcher.BeginErrorReadLine();

        // The workers end when this input does.
        IgnoringBrokenPipe(() => launcher.StandardInput.Write('\n'));
        return launcher;
    }

    /// <summary>Asks first, since only the launcher can reach the workers on other hosts.</summary>
    private static void End(Process launcher)
    {
        if (!launcher.HasExited && !OperatingSystem.IsWindows())
        {
            _ = kill(launcher.Id, Terminate);
        }

        IgnoringBrokenPipe(launcher.StandardInput.Close);
        if (!launcher.WaitForExit(s_grace))
        {
            launcher.Kill(entireProcessTree: true);
            launcher.WaitForExit(s_grace);
        }
    }

    private static void IgnoringBrokenPipe(Action write)
    {
        try
        {
            write();
        }
        catch (IOException)
        {
            // The launcher has ended already, and its output says why.
        }
    }

    /// <summary>PowerShell prints them, since Open MPI gives it a terminal.</summary>
    [GeneratedRegex(@"\x1B(\[[0-?]*[@-~]|[=>])|\p{Cc}")]
    private static partial Regex ControlCodes();

    [DllImport("libc")]
    private static extern int kill(int process, int signal);
}
