using System.Text;
using PsSddm.Chains;
using PsSddm.Distributed;
using PsSddm.Formats;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Solving;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Runtime;
using static System.FormattableString;

namespace PsSddm.Tests.Distributed;

/// <summary>A folder with a system's files, and jobs that solve it.</summary>
internal sealed class Cluster : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public Cluster() => Job = new(Path.Combine(_folder.FullName, "m.mtx"), Path.Combine(_folder.FullName, "b.mtx"), Path.Combine(_folder.FullName, "x.mtx")) { LeastShare = 64 };

    public SolveJob Job { get; set; }

    /// <summary>What the first process said in the last job.</summary>
    public List<string> Heard { get; private set; } = [];

    public List<string> Warnings { get; private set; } = [];

    public string[] Files => [.. _folder.GetFiles().Select(file => file.Name).Order()];

    public static string Array(params double[][] columns) =>
        Invariant($"%%MatrixMarket matrix array real general\n{columns[0].Length} {columns.Length}\n{string.Concat(columns.SelectMany(column => column).Select(value => Invariant($"{value}\n")))}");

    public void Give(string matrix, string loads) => Give(Encoding.UTF8.GetBytes(matrix), Encoding.UTF8.GetBytes(loads));

    public void Give(byte[] matrix, byte[] loads)
    {
        File.WriteAllBytes(Job.MatrixPath, matrix);
        File.WriteAllBytes(Job.RightHandSidePath, loads);
    }

    public void Give(ReferenceMatrix matrix, params double[][] loads)
    {
        using var text = new MemoryStream();
        MatrixFile.Write(text, Job.MatrixPath, ExportFormat.Auto, matrix.Matrix, Team.Uncounted(1));
        Give(text.ToArray(), Encoding.UTF8.GetBytes(Array(loads)));
    }

    public Summary Run(int processes, int threads = 1)
    {
        var listener = new Listener();
        Heard = listener.Heard;
        Summary[] summaries = ThreadPeers.Run(processes, peers =>
        {
            using var team = new Team(threads, peers.Rank == 0 ? listener : null);
            Warnings = peers.Rank == 0 ? team.Warnings : Warnings;
            return new DistributedSolve(Job, peers, team).Run();
        });
        return Assert.Single(summaries.Distinct());
    }

    public SddmVector[] Solve(int processes, int threads = 1)
    {
        Run(processes, threads).OrThrow(Job.OutputPath);
        return Answers();
    }

    public SddmVector[] Answers() => VectorFile.Read(Job.OutputPath, new(), Team.Uncounted(1));

    public SddmMatrix Matrix() => MatrixFile.Read(Job.MatrixPath, new(), Team.Uncounted(1));

    /// <summary>The same files through the cmdlets' path on one machine.</summary>
    public double[][] SolveAlone(Team team)
    {
        SddmMatrix matrix = MatrixFile.Read(Job.MatrixPath, new(), team);
        SolveRequest[] requests = [.. VectorFile.Read(Job.RightHandSidePath, new(), team).Select(loads => new SolveRequest(VectorInput.From(loads).Bind(matrix.RowNames), loads.Name))];
        using var solver = new Solver(ChainBuilder.Build(matrix, new(), team), team);
        return [.. solver.Solve(requests, Job.Options).Select(outcome => outcome.OrThrow().Values)];
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
