using System.Management.Automation;
using PsSddm.Binding;
using PsSddm.Distributed;
using PsSddm.Distributed.Files;
using PsSddm.Distributed.Jobs;
using PsSddm.Runtime;
using PsSddm.Solving;

namespace PsSddm.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "SddmDistributedSolve", SupportsShouldProcess = true, DefaultParameterSetName = Launch)]
[OutputType(typeof(SddmDistributedSolution))]
public sealed class InvokeSddmDistributedSolveCommand : SddmCmdlet
{
    private const string Launch = nameof(Launch);

    [Parameter(Mandatory = true, Position = 0)]
    public string MatrixPath { get; set; } = "";

    [Parameter(Mandatory = true, Position = 1)]
    public string RightHandSidePath { get; set; } = "";

    [Parameter(Mandatory = true, Position = 2)]
    public string OutputPath { get; set; } = "";

    [Parameter(ParameterSetName = Launch)]
    [ValidateRange(1, 1 << 20)]
    public int ProcessCount { get; set; }

    [Parameter(ParameterSetName = Launch)]
    [ValidateNotNullOrEmpty]
    public string Launcher { get; set; } = "mpiexec";

    [Parameter(ParameterSetName = Launch)]
    [ValidateNotNull]
    public string[] LauncherArgument { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = nameof(Worker))]
    public SwitchParameter Worker { get; set; }

    [Parameter]
    [NumberArgument]
    [ValidateRange(1e-300, 1.0)]
    public double Tolerance { get; set; } = SolveOptions.DefaultTolerance;

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int MaxIterations { get; set; } = SolveOptions.DefaultMaxIterations;

    [Parameter]
    public SwitchParameter LeastSquares { get; set; }

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? MpiLibrary { get; set; }

    protected override void EndProcessing()
    {
        if (Run(MatrixPath, _ => Describe()) is { } job
            && ShouldProcess(job.OutputPath, Worker ? "Solve as one process of a job" : $"Solve through {Launcher}")
            && Run(MatrixPath, team => Worker ? Join(job, team) : [Start(job, team)]) is { } solutions)
        {
            WriteObject(solutions, enumerateCollection: true);
        }
    }

    /// <summary>Only the first process has a summary.</summary>
    private static SddmDistributedSolution[] Join(SolveJob job, Team team)
    {
        (Summary? summary, Exception? shared) = (null, null);
        void Fail(Exception error, bool isShared)
        {
            // An abort leaves PowerShell no time to show an error record.
            shared = isShared ? error : null;
            Console.Error.Write(isShared ? "" : error.Message + Environment.NewLine);
        }

        Distributed.Jobs.Worker.Run(job, new Echo(team), ended => summary = ended, Fail, team.Cancellation);
        return shared is not null ? throw shared : summary is null ? [] : [summary.OrThrow(job.OutputPath)];
    }

    private SolveJob Describe()
    {
        string output = ProviderPaths.Destination(this, OutputPath, literal: true);
        AnswerFile.Check(output);
        return new(ProviderPaths.ExistingFiles(this, MatrixPath, literal: true)[0], ProviderPaths.ExistingFiles(this, RightHandSidePath, literal: true)[0], output)
        {
            Options = new() { Tolerance = Tolerance, MaxIterations = MaxIterations, LeastSquares = LeastSquares, IsUsers = true },
            Threads = ThrottleLimit,
            ProcessCount = ProcessCount,
            MpiLibrary = MpiLibrary is null ? null : AsFile(MpiLibrary),
        };
    }

    private SddmDistributedSolution Start(SolveJob job, Team team)
    {
        string script = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(GetType().Assembly.Location)!, "..", "Worker.ps1"));
        string[] worker = [.. ThisPowerShell(), "-NoProfile", "-NonInteractive", "-File", script];
        return new Launcher(AsFile(Launcher), LauncherArgument, worker, SessionState.Path.CurrentFileSystemLocation.ProviderPath).Run(job, team);
    }

    /// <summary>A bare name is left for the system to look for.</summary>
    private string AsFile(string name) => Path.GetFileName(name) == name ? name : GetUnresolvedProviderPathFromPSPath(name);

    /// <summary>As a dotnet tool, PowerShell has no executable of its own; inside another program it may have none at all.</summary>
    private string[] ThisPowerShell()
    {
        string home = GetVariableValue("PSHOME") as string ?? "", library = Path.Combine(home, "pwsh.dll"), program = Path.Combine(home, OperatingSystem.IsWindows() ? "pwsh.exe" : "pwsh");
        return Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet" && File.Exists(library) ? [Environment.ProcessPath!, library] : [File.Exists(program) ? program : "pwsh"];
    }

    /// <summary>A worker makes its own team, once it knows its share of the cores.</summary>
    private sealed class Echo(Team team) : IRunObserver
    {
        public void Progress(string status, double fraction)
        {
            // Open MPI gives its processes a terminal, so a progress bar would fill a batch job's log with control codes.
        }

        public void Verbose(string message) => team.Verbose(message);

        public void Warning(string message) => team.Warning(message);
    }
}
