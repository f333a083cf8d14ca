using System.Runtime.InteropServices;
using PsSddm.Chains;
using PsSddm.Formats.SavedChains;
using PsSddm.Kernels.Aggregation;
using PsSddm.Levels;
using PsSddm.Levels.Aggregation;
using PsSddm.Levels.Diagonal;
using PsSddm.Matrices;
using PsSddm.Runtime;
using PsSddm.Solving;
using PsSddm.Tests.Chains;
using PsSddm.Tests.Chains.Squaring;
using PsSddm.Tests.HardGraphs;
using PsSddm.Tests.Runtime;
using static PsSddm.Tests.Solving.Solves;

namespace PsSddm.Tests.Formats;

public sealed class ChainFileTests : IDisposable
{
    private readonly string _path = Path.GetTempFileName();
    private readonly Team _team = new(2);

    public static TheoryData<ChainMethod> Methods => [.. Enum.GetValues<ChainMethod>()];

    public void Dispose()
    {
        _team.Dispose();
        File.Delete(_path);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AChainComesBackWithTheSameBits(ChainMethod method) => ForChimeras(12, 400, null, chimera => AssertRoundTrip(chimera.Matrix.Chain(method), chimera));

    [Theory]
    [MemberData(nameof(Methods))]
    public void SoDoesOneBuiltToAPromise(ChainMethod method)
    {
        ReferenceMatrix chimera = Chimera.Generate(4, 300, new() { Decades = 2 });
        AssertRoundTrip(ChainBuilder.Build(chimera.Matrix, new ChainOptions { Method = method, Epsilon = 0.3, Seed = -7 }, _team), chimera);
    }

    [Fact]
    public void SoDoesOneOfManyBlocks()
    {
        ReferenceMatrix chimera = Chimera.Generate(1, 20_000, new() { Decades = 2 });
        Assert.True(chimera.Matrix.Graph.EntryCount > ChainContainer.BlockLength);
        AssertRoundTrip(chimera.Matrix.Chain(), chimera);
        Assert.Equal(Save(chimera.Matrix.Chain(threads: 1)), Save(Threads.Several(3, () => chimera.Matrix.Chain(threads: 3))));
    }

    [Fact]
    public void SoDoesOneOfGridLevels() => Assert.All([ChainCases.Grid([19, 23], 2), ChainCases.Grid([131, 129])], grid => AssertRoundTrip(grid.Matrix.GridChain(), grid));

    [Fact]
    public void SoDoesASquaringChainWithMergedRows()
    {
        ReferenceMatrix chimera = Chimera.Generate(3, 200, new() { Decades = 2, Components = 3 });
        AssertRoundTrip(MergedRowsTests.Merged(chimera.Matrix, _team), chimera);
    }

    [Fact]
    public void SoDoesALightOne()
    {
        (InverseChain chain, ReferenceMatrix matrix) = LightChain();
        AssertRoundTrip(chain, matrix);
    }

    [Fact]
    public void SoDoesOneReorderedTwice()
    {
        ReferenceMatrix chimera = Chimera.Generate(2, 60, new() { Decades = 1, PositiveEntries = true });
        SddmReduction reduction = SddmReduction.Of(chimera.Matrix, _team);
        int[] order = Shape.Shuffled(reduction.Graph.RowCount, new Random(1));
        reduction = reduction.Reordered(order, _team).Reordered(order, _team);
        AssertRoundTrip(new InverseChain(reduction, DiagonalStage.Build(reduction.Graph, _team), ChainMethod.Auto, 1, default), chimera);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NamesAndTheGivenDiagonalSurvive(bool caseSensitive)
    {
        string[] names = ["Oslo", "007", "Zürich \ud83d"];
        var matrix = new SddmMatrix(new ReferenceMatrix([new(0, 1, 0.1), new(1, 2, 0.2)], new double[3]).Matrix.Graph, RowNames.From(names, caseSensitive), _team, [0.1, 0.3, 0.2]);
        SddmMatrix loaded = Load(Save(matrix.Chain())).Matrix;
        Assert.Equal(names, loaded.Names);
        Assert.Equal(caseSensitive ? -1 : 0, loaded.RowNames.IndexOf("OSLO"));
        Assert.Equal(0.3, loaded.Diagonal(1));
    }

    [Fact]
    public void EveryTruncationAndEveryFlippedByteIsRefused()
    {
        byte[] file = Save(Chimera.Generate(1, 5).Matrix.Chain());
        for (int at = 0; at < file.Length; at++)
        {
            Assert.Contains(at == 0 ? "empty" : "truncated", Refusal(file[..at]));
            byte[] altered = [.. file];
            altered[at] ^= (byte)(1 << (at % 8));
            Assert.Matches(at < 8 ? "not a saved chain" : at < 16 ? "newer|damaged" : "damaged", Refusal(altered));
        }

        Assert.Contains("the chain ends after", Refusal([.. file, 0]));
    }

    [Fact]
    public void TheChecksumGivesThePublishedCheckValueOfCrc32C() => Assert.Equal(0xE3069283, ChainContainer.HashBlock("123456789"u8));

    [Fact]
    public void ANewerVersionIsNamed()
    {
        byte[] file = Save(Chimera.Generate(1, 5).Matrix.Chain());
        file[8] = 4;
        Assert.Contains("format version 4, which is newer", Refusal(file));
    }

    [Fact]
    public void AnUnsymmetricMatrixIsRefused()
    {
        List<SavedArray> arrays = Unpack(Save(new ReferenceMatrix([new(0, 1, 1), new(1, 2, 1)], [1, 1, 1]).Matrix.Chain()));
        BitConverter.TryWriteBytes(arrays[1].Bytes, 2);
        Assert.Contains("a symmetric matrix", Refusal(Pack(arrays)));
    }

    /// <summary>The checksums are made right again, so only validation stands between a mutant and the kernels.</summary>
    [Theory]
    [MemberData(nameof(Methods))]
    public void AMutantIsRefusedOrHarmless(ChainMethod method)
    {
        int rounds = int.TryParse(Environment.GetEnvironmentVariable("PSSDDM_CHAIN_MUTANTS"), out int asked) ? asked : 600, refused = 0;
        SddmMatrix grid = ModelProblems.Grid([15, 15], GridBoundary.Free, 0, _team);
        byte[][] files =
        [
            Save(new SddmMatrix(grid.Graph, RowNames.From([.. grid.Names]), _team).Chain(method)),
            Save(Chimera.Generate(3, 100, new() { Decades = 2, PositiveEntries = true, Components = 3 }).Matrix.Chain(method)),
            Save(ChainBuilder.Build(ModelProblems.Expander(100, 1, 0.1, _team), new ChainOptions { Method = method, Epsilon = 0.2 }, _team)),
            Save(ModelProblems.Grid([24, 24], GridBoundary.Fixed, 0, _team).Chain(method)),
        ];
        files[^1] = method == ChainMethod.Auto ? Save(LightChain().Chain) : method == ChainMethod.Squaring ? Save(MergedRowsTests.Merged(grid, _team)) : files[^1];
        files = method == ChainMethod.Aggregation ? [.. files, Save(ChainCases.Grid([19, 23]).Matrix.GridChain())] : files;
        for (int seed = 0; seed < rounds; seed++)
        {
            var random = new Random(seed);
            List<SavedArray> arrays = Unpack(files[seed % files.Length]);
            for (int changes = 1 + (seed % 2); changes > 0; changes--)
            {
                Mutate(arrays, random);
            }

            try
            {
                AssertHarmless(Load(Pack(arrays)));
            }
            catch (SddmException refusal) when (refusal.Error == SddmError.MalformedFile)
            {
                Assert.DoesNotContain("checksum", refusal.Message);
                refused++;
            }
        }

        Assert.InRange(refused, rounds / 2, rounds - 1);
    }

    private static bool HasGridLevel(ChainStage? stage) => stage is AggregationStage level && (level.Level is StencilLevel || HasGridLevel(level.Next));

    private static bool HasMergedRows(InverseChain chain) => chain.Method == ChainMethod.Squaring && chain.Levels[^1].RowCount < chain.Levels[0].RowCount;

    private static void AssertHarmless(InverseChain chain)
    {
        ReferenceMatrix matrix = ReferenceMatrix.Of(chain.Matrix);
        double[] b = matrix.RightHandSide(HardGraphs.Load.Pair);
        foreach (SolveOutcome outcome in chain.Solve([.. Enumerable.Repeat(new SolveRequest(b), Solver.BlockWidth + 1)], new() { MaxIterations = 3, Tolerance = 0.1 }))
        {
            Assert.True(outcome.Solution is null || matrix.RelativeResidual(b, outcome.Solution.Values) <= 0.1);
        }
    }

    private static void Mutate(List<SavedArray> arrays, Random random)
    {
        int index = random.Next(arrays.Count);
        (int size, byte[] bytes) = arrays[index];
        Span<int> words = MemoryMarshal.Cast<byte, int>(bytes.AsSpan());
        int at = random.Next(3) switch { 0 => 0, 1 => words.Length - 1, _ => random.Next(words.Length) };
        switch (words.IsEmpty ? random.Next(3) : random.Next(12))
        {
            case 0:
                arrays.RemoveAt(index);
                break;
            case 1:
                arrays[index] = arrays[random.Next(arrays.Count)];
                break;
            case 2:
                Array.Resize(ref bytes, size * random.GetItems([0, 1, Math.Max(0, (bytes.Length / size) - 1), (bytes.Length / size) + 1], 1)[0]);
                arrays[index] = new(size, bytes);
                break;
            case < 7:
                words[at] = random.GetItems([-2, -1, 0, 1, 1 << 28, int.MaxValue, int.MinValue, 0x7FF80000], 1)[0];
                break;
            case < 10:
                words[at] += random.Next(2) == 0 ? 1 : -1;
                break;
            default:
                words[at] = words[random.Next(words.Length)];
                break;
        }
    }

    /// <summary>This and <see cref="Pack"/> follow docs/chain-format.md, and use none of the product's code.</summary>
    private static List<SavedArray> Unpack(byte[] file)
    {
        List<SavedArray> arrays = [];
        for (int at = 32; at < file.Length; at += 16 + arrays[^1].Bytes.Length)
        {
            int size = BitConverter.ToInt32(file, at);
            arrays.Add(new(size, file.AsSpan(at + 8, size * BitConverter.ToInt32(file, at + 4)).ToArray()));
        }

        return arrays;
    }

    private static byte[] Pack(List<SavedArray> arrays, long version = ChainContainer.Version)
    {
        byte[] header = [.. "SDDMCHN\n"u8, .. BitConverter.GetBytes(version), .. BitConverter.GetBytes(32L + arrays.Sum(array => 16 + array.Bytes.Length))], checksum = new byte[8];
        List<byte> file = [.. header, .. Hash(header)];
        foreach ((int size, byte[] bytes) in arrays)
        {
            byte[] shape = [.. BitConverter.GetBytes(size), .. BitConverter.GetBytes(bytes.Length / size)];
            checksum = Hash([.. checksum, .. shape, .. bytes.Chunk(32768 * size).SelectMany(Hash)]);
            file.AddRange([.. shape, .. bytes, .. checksum]);
        }

        return [.. file];
    }

    private static byte[] Hash(byte[] bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte next in bytes)
        {
            crc = System.Numerics.BitOperations.Crc32C(crc, next);
        }

        return BitConverter.GetBytes((ulong)~crc);
    }

    /// <summary>What Auto builds for large expanders, at a size that is quick to mutate.</summary>
    private (InverseChain Chain, ReferenceMatrix Matrix) LightChain()
    {
        SddmMatrix matrix = ModelProblems.Expander(30, 1, 0.01, _team);
        ChainStage root = MeanStage.Around(DiagonalStage.Build(matrix.Graph, _team), matrix.Graph);
        return (new InverseChain(SddmReduction.Of(matrix, _team), root, ChainMethod.Auto, 1, default), ReferenceMatrix.Of(matrix));
    }

    private void AssertRoundTrip(InverseChain chain, ReferenceMatrix matrix)
    {
        byte[] file = Save(chain);
        InverseChain loaded = Load(file);
        Assert.Equal(file, Save(loaded));
        Assert.Equal(file, Pack(Unpack(file), HasGridLevel(chain.Root) || HasMergedRows(chain) ? 3 : chain.Levels.Any(level => level.Kind == ChainLevelKind.Cholesky) ? 2 : 1));
        Assert.Equal((chain.Method, chain.Seed, chain.Bytes, chain.NonZeroCount, chain.Matrix.Kind), (loaded.Method, loaded.Seed, loaded.Bytes, loaded.NonZeroCount, loaded.Matrix.Kind));
        Assert.Equal(chain.Levels.Select(level => level.ToString()), loaded.Levels.Select(level => level.ToString()));
        Assert.True(chain.Matrix.Entries().SequenceEqual(loaded.Matrix.Entries()));

        double[] b = matrix.RightHandSide(HardGraphs.Load.Random);
        AssertSameBits(chain.Solve(b).Answer().Values, loaded.Solve(b).Answer().Values);
        if (matrix.RowCount <= 300)
        {
            var measured = new SolveOptions { Iteration = SolveIteration.Richardson, MaxIterations = 5 };
            AssertSameBits(chain.Solve(b, measured).Answer().Values, loaded.Solve(b, measured).Answer().Values);
        }
    }

    private byte[] Save(InverseChain chain)
    {
        using var stream = new MemoryStream();
        ChainFile.Write(stream, chain, _team);
        return stream.ToArray();
    }

    private InverseChain Load(byte[] file)
    {
        // Rewriting in place spares the flush that some file systems make after a truncation to nothing.
        using (FileStream stream = File.OpenWrite(_path))
        {
            stream.Write(file);
            stream.SetLength(file.Length);
        }

        return ChainFile.Read(_path, _team);
    }

    private string Refusal(byte[] file)
    {
        var refusal = Assert.Throws<SddmException>(() => Load(file));
        Assert.Equal("MalformedFile", refusal.ErrorId);
        Assert.StartsWith(_path, refusal.Message);
        return refusal.Message;
    }

    private sealed record SavedArray(int ElementSize, byte[] Bytes);
}
