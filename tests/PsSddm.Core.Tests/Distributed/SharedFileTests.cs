using System.Text;
using PsSddm.Distributed.Files;
using PsSddm.Formats.MatrixMarket;
using PsSddm.Runtime;
using PsSddm.Tests.Chains;
using PsSddm.Tests.Formats;
using PsSddm.Tests.HardGraphs;
using static System.FormattableString;

namespace PsSddm.Tests.Distributed;

/// <summary>Several processes must read a file just as one machine does: the same answer, warnings and errors.</summary>
public sealed class SharedFileTests : IDisposable
{
    private const string Symmetric = "coordinate real symmetric", General = "coordinate real general";
    private const string Path4 = "4 4 7\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 2\n4 3 -1\n4 4 2";

    private static readonly string s_loads = Cluster.Array([1, 2, 0, -3]);

    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Theory]
    [InlineData(Symmetric, Path4, null)]
    [InlineData(Symmetric, "4 4 7\r\n1 1 2\r\n\r\n% note\r\n2 1 -1\r\n2 2 2\r3 2 -1\r3 3 2\r\n  4 3 -1\r\n4 4 2\r\n\r\n", null)]
    [InlineData(Symmetric, "4 4 9\n4 4 1\n1 1 2\n1 2 -1\n2 2 2\n3 2 -1\n3 3 2\n4 3 -.5\n4 4 1\n3 4 -.5", null)]
    [InlineData(Symmetric, "4 4 6\n1 1 1\n4 1 -1\n1 4 -1\n2 2 1\n3 3 1\n4 4 2", null)]
    [InlineData(Symmetric, "4 4 7\n1 1 .333333\n2 1 -.333333\n2 2 .476191\n3 2 -.142857\n3 3 .809523\n4 3 -.666667\n4 4 .666667", null)]
    [InlineData(Symmetric, "4 4 3\n2 1 2\n3 2 1\n4 3 5", null)]
    [InlineData(General, "4 4 6\n1 1 1\n4 1 -.3333333\n1 4 -.3333334\n2 2 1\n3 3 1\n4 4 2", null)]
    [InlineData("coordinate pattern general", "4 4 6\n2 1\n3 2\n4 3\n1 2\n2 3\n3 4", null)]
    [InlineData("coordinate pattern symmetric", "4 4 6\n2 1\n3 2\n4 3\n4 3\n1 1\n4 4", null)]
    [InlineData("array real symmetric", "4 4\n2\n-1\n0\n0\n2\n-1\n0\n2\n-1\n2", null)]
    [InlineData("array integer general", "4 4\n2\n0\n0\n-1\n0\n1\n0\n0\n0\n0\n1\n0\n-1\n0\n0\n3", null)]
    [InlineData(Symmetric, "4 4 7\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 2\n4 3 -1\n4 4 two", "MalformedFile")]
    [InlineData(Symmetric, "4 4 7\n1 1 2\n2 1 -1\n5 2 2\n3 2 -1\n3 3 2\n4 3 x\n4 4 y", "MalformedFile")]
    [InlineData(Symmetric, "4 4 8\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 2\n4 3 -1\n4 4 2", "MalformedFile")]
    [InlineData(Symmetric, "4 4 2\n1 1 2\n2 1 -1\n\n2 2 2\n3 2 -1\n3 3 2\n4 3 -1\n4 4 2", "MalformedFile")]
    [InlineData(Symmetric, "%PsSddm row a\n" + Path4, "MalformedFile")]
    [InlineData("array real general", "4 4\n1\n2\n3", "MalformedFile")]
    [InlineData("coordinate complex general", "4 4 2\n1 1 1 0\n4 4 1 1", "InvalidInput")]
    [InlineData(General, "0 0 0", "InvalidInput")]
    [InlineData(General, "4 5 2\n1 1 1\n4 5 1", "NotSquare")]
    [InlineData(General, "4 4 8\n1 1 9\n4 1 -1\n1 4 -3\n2 2 9\n3 3 9\n4 4 9\n3 2 -1\n2 3 -3", "NotSymmetric")]
    [InlineData(General, Path4, "NotSymmetric")]
    [InlineData("coordinate real skew-symmetric", "4 4 2\n2 1 1\n4 3 2", "NotSymmetric")]
    [InlineData(Symmetric, "4 4 7\n1 1 .9\n2 1 -1\n2 2 2\n3 2 -1\n3 3 1\n4 3 -1\n4 4 2", "NotDiagonallyDominant")]
    [InlineData(Symmetric, "4 4 3\n1 1 -1\n4 1 1\n4 4 -2", "NotDiagonallyDominant")]
    [InlineData(Symmetric, "4 4 3\n1 1 1\n4 1 5\n3 2 4", "NotDiagonallyDominant")]
    [InlineData(Symmetric, "4 4 5\n1 1 1\n2 2 1\n4 2 -1\n3 3 1\n4 4 1", "NoSolution")]
    public void AMatrixReadsAsOnOneMachine(string kind, string body, string? errorId)
    {
        _cluster.Give(Samples.Market(kind, body), s_loads);
        AssertAsAlone(errorId, 1, 2, 3, 6);
    }

    [Theory]
    [InlineData(General, "%PsSddm column near\n%PsSddm column far\n4 2 4\n4 2 1\n1 1 1\n4 2 2\n2 1 -1", null)]
    [InlineData(Symmetric, "4 4 2\n4 1 1\n3 3 2", null)]
    [InlineData("array real general", "4 3\n1\n2\n3\n4\n0\n0\n0\n0\n5\n6\n7\n8", null)]
    [InlineData("array real general", "3 1\n1\n2\n3", "InvalidVector")]
    [InlineData("array real general", "4 1\n1\n2\n3\nNaN", "MalformedFile")]
    [InlineData(General, "4 1 2\n4 1 1e308\n4 1 1e308", "MalformedFile")]
    public void RightHandSidesReadAsOnOneMachine(string kind, string body, string? errorId)
    {
        _cluster.Give(Samples.Market(Symmetric, Path4), Samples.Market(kind, body));
        AssertAsAlone(errorId, 1, 2, 5);
    }

    [Fact]
    public void PackedAndWideFilesReadLikePlainOnes()
    {
        string text = Samples.Market(Symmetric, Path4);
        byte[] plain = Encoding.UTF8.GetBytes(text);
        Assert.All([Samples.Gzip(plain), Samples.Zip(("m.mtx", plain)), [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(text)], [0xEF, 0xBB, 0xBF, .. plain, 0x1A], plain[..^1]], (byte[] content) =>
        {
            _cluster.Give(content, Samples.Gzip(Encoding.UTF8.GetBytes(s_loads)));
            AssertAsAlone(null, 3);
        });
    }

    [Fact]
    public void ADamagedFileGivesTheErrorOfOneMachine()
    {
        ReferenceMatrix matrix = ChainCases.Grid([5, 4], 2);
        _cluster.Give(matrix, matrix.RightHandSide(Load.Random));
        byte[] whole = File.ReadAllBytes(_cluster.Job.MatrixPath);
        var random = new Random(1);
        HashSet<string?> outcomes = [];
        for (int trial = 0; trial < 60; trial++)
        {
            byte[] damaged = [.. whole];
            for (int change = 0; change <= trial % 2; change++)
            {
                damaged[random.Next(60, damaged.Length)] = "\n\r 19x%."u8[random.Next(8)];
            }

            File.WriteAllBytes(_cluster.Job.MatrixPath, damaged);
            string? errorId = (Record.Exception(() => _cluster.SolveAlone(Team.Uncounted(1))) as SddmException)?.ErrorId;
            if (errorId is not null || _cluster.Matrix().Kind != SddmMatrixKind.Sdd)
            {
                outcomes.Add(errorId);
                AssertAsAlone(errorId, 2 + (trial % 3));
            }
        }

        Assert.Superset(new HashSet<string?> { null, "MalformedFile", "NotDiagonallyDominant" }, outcomes);
    }

    [Fact]
    public void NamesOfRowsAndColumnsReachTheAnswer()
    {
        const string Names = "%PsSddm row a\n%PsSddm row 50%25\n%PsSddm row c\n%PsSddm row d\n";
        _cluster.Give(Samples.Market(Symmetric, Names + Path4), Samples.Market("array real general", $"{Names.Replace("row a", "row A")}%PsSddm column peak\n4 1\n1\n0\n0\n1"));
        SddmVector answer = Assert.Single(_cluster.Solve(3));
        Assert.Equal("peak: a 50% c d", $"{answer.Name}: {string.Join(' ', answer.Names)}");
        Assert.All(answer.Values, value => Assert.Equal(1, value, 1e-6));
    }

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n4 4 5\n1 1 2\n2 2 2\n3 3 2\n4 4 2\n4 3 1", null, "InvalidInput", "Row 3, column 4 holds 1, but")]
    [InlineData("%%MatrixMarket matrix coordinate pattern general\n4 4 3\n1 2\n2 1\n3 4", null, "InvalidInput", "both directions")]
    [InlineData("from,to\na,b\n", null, "InvalidInput", "reads only Matrix Market")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1", null, "LimitExceeded", "limit of 1,500,000,000")]
    [InlineData(null, "name,load\na,1\n", "InvalidInput", "Export-SddmVector")]
    [InlineData(null, "%%MatrixMarket matrix array real general\n%PsSddm row 2\n%PsSddm row 1\n%PsSddm row 3\n%PsSddm row 4\n4 1\n1\n2\n3\n4", "InvalidVector", "only by position")]
    public void WhatOnlyOneMachineTakesIsRefused(string? matrix, string? loads, string errorId, string words)
    {
        _cluster.Give(matrix ?? Samples.Market(Symmetric, Path4), loads ?? s_loads);
        SddmException error = Assert.Throws<SddmException>(() => _cluster.Run(3));
        Assert.Equal(errorId, error.ErrorId);
        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void RowsBeyond32BitsReachTheirOwners()
    {
        // The file falls short of its count, but only after its entries have gone out.
        _cluster.Give(Samples.Market(Symmetric, "4400000000 4400000000 2200000000\n4400000000 1 -1\n2200000001 2200000001 5"), "");
        List<FarEntry>[] arrived = [.. Enumerable.Range(0, 9).Select(_ => new List<FarEntry>())];
        Assert.Contains("expected 2,200,000,000 entries", Assert.Throws<SddmException>(() => ThreadPeers.Run(9, peers => SharedFile.Read(_cluster.Job.MatrixPath, true, peers, Team.Uncounted(1), file =>
        {
            file.Deal(new(), columnsToo: true, entries => arrived[peers.Rank].AddRange(entries));
            return 0;
        }))).Message);
        Assert.Equal("0: 4399999999 0; 4: 2200000000 2200000000; 8: 4399999999 0", string.Join("; ", arrived.SelectMany((entries, rank) => entries.Select(entry => Invariant($"{rank}: {entry.Row} {entry.Column}")))));
    }

    private void AssertAsAlone(string? errorId, params int[] processCounts)
    {
        var team = Team.Uncounted(1);
        double[][] expected = [];
        var refusal = (SddmException?)Record.Exception(() => expected = _cluster.SolveAlone(team));
        Assert.Equal(errorId, refusal?.ErrorId);
        foreach (int processes in processCounts)
        {
            SddmVector[] answers = [];
            Exception? error = Record.Exception(() => answers = _cluster.Solve(processes));
            Assert.Equal(refusal?.Message, error is null or SddmException ? error?.Message : error.ToString());
            Assert.Equal(errorId, (error as SddmException)?.ErrorId);
            Assert.Equal(team.Warnings, _cluster.Warnings);
            Assert.Equal(expected.Length, answers.Length);
            Assert.All(expected.Zip(answers), pair => Assert.InRange(Truth.ErrorOf(pair.Second.Values, pair.First), 0, 2e-6));
        }
    }
}
