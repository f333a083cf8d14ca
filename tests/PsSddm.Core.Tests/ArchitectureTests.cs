using System.Reflection;
using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace PsSddm.Tests;

/// <summary>The layout that docs/architecture.md describes.</summary>
public partial class ArchitectureTests
{
    /// <summary>Each folder may use those before it.</summary>
    private static readonly string[] s_folders = ["Runtime", "Kernels", "Graphs", "Matrices", "Iterations", "Sampling", "Levels", "Chains", "Solving", "Analysis", "Formats", "Distributed", "Report"];

    private static readonly string s_root = typeof(ArchitectureTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "Repository").Value!;

    private static readonly (string[] Path, string Text)[] s_files =
    [
        .. from file in Directory.EnumerateFiles(Path.Combine(s_root, "src", "PsSddm.Core"), "*.cs", SearchOption.AllDirectories)
           let path = Path.GetRelativePath(Path.Combine(s_root, "src", "PsSddm.Core"), file).Split(Path.DirectorySeparatorChar)
           where path[0] is not ("obj" or "bin")
           select (path, File.ReadAllText(file)),
    ];

    [Fact]
    public void AFolderUsesOnlyThoseAboveIt()
    {
        // Public types share one namespace, so only their files tell their folders.
        ILookup<string, int> ranks = s_files
            .SelectMany(file => Declaration().Matches(file.Text).Select(type => ($"{Namespace().Match(file.Text).Groups[1]}.{type.Groups[1]}", Array.IndexOf(s_folders, file.Path[0]))))
            .ToLookup(type => type.Item1, type => type.Item2);
        int Rank(ArchUnitNET.Domain.IType type) => ranks[type.FullName.Split('+', '`', '/', '<', '[')[0]].FirstOrDefault(-1);
        var uses = (
            from type in new ArchLoader().LoadAssembly(typeof(SddmMatrix).Assembly).Build().Types
            where Rank(type) >= 0
            from use in type.Dependencies
            where !use.Target.IsGenericParameter
            select (type.FullName, Used: use.Target.FullName, IsBelow: Rank(use.Target) > Rank(type))).Distinct().ToList();

        Assert.Contains(("PsSddm.Solving.Solver", "PsSddm.InverseChain", false), uses);
        Assert.Equal("", string.Join("; ", uses.Where(use => use.IsBelow)));

        // Constants leave no trace in the compiled code, but their namespace has to be named.
        Assert.All(s_files, file => Assert.All(
            Using().Matches(file.Text), use => Assert.True(Array.IndexOf(s_folders, use.Groups[1].Value) <= Array.IndexOf(s_folders, file.Path[0]), $"{file.Path[^1]}: {use}")));
    }

    [Fact]
    public void NamespacesMatchFoldersButForPublicTypes() => Assert.All(s_files, file =>
    {
        Assert.Contains(file.Path[0], s_folders);
        string expected = file.Text.Contains("\npublic ", StringComparison.Ordinal) ? "PsSddm" : string.Join('.', file.Path[..^1].Prepend("PsSddm"));
        Assert.Equal((file.Path[^1], expected), (file.Path[^1], Namespace().Match(file.Text).Groups[1].Value));
    });

    [Fact]
    public void UnsafeCodeIsInKernelsAlone() =>
        Assert.Equal(["Kernels"], s_files.Where(file => UnsafeCode().IsMatch(file.Text)).Select(file => file.Path[0] == "Kernels" ? "Kernels" : string.Join('/', file.Path)).Distinct());

    [Fact]
    public void TheDocumentListsTheseFoldersAndNamesOnlyFilesThatExist()
    {
        string page = File.ReadAllText(Path.Combine(s_root, "docs", "architecture.md"));
        Assert.Equal(s_folders, FolderRow().Matches(page).Select(row => row.Groups[1].Value));
        Assert.NotEmpty(FileName().Matches(page));
        Assert.All(FileName().Matches(page), name => Assert.Contains(name.Groups[1].Value, s_files.Select(file => string.Join('/', file.Path))));
    }

    [GeneratedRegex(@"^(?:public|internal) [a-z ]+ ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^using (?:static |\w+ = )?PsSddm\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Using();

    [GeneratedRegex(@"(?<![\w'])unsafe(?![\w-])|\bUnsafe\.(?!SizeOf|BitCast)|\b(Load|Store)Unsafe\b|MemoryMarshal\.(Get(ArrayData)?Reference|Create\w*Span)")]
    private static partial Regex UnsafeCode();

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex FolderRow();

    [GeneratedRegex(@"`([\w/]+\.cs)`")]
    private static partial Regex FileName();
}
