using PsSddm.Formats;

namespace PsSddm.Tests.Formats;

public sealed class AtomicFileTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    [Theory]
    [InlineData("")]
    [InlineData("old")]
    public void AFailedWriteLeavesTheFolderAsItWas(string old)
    {
        string path = Path.Combine(_folder.FullName, "file");
        File.WriteAllText(path, old);
        Assert.Throws<OperationCanceledException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new OperationCanceledException();
        }));
        Assert.Equal(old, File.ReadAllText(Assert.Single(_folder.GetFiles()).FullName));

        AtomicFile.Write(path, stream => stream.Write("new"u8));
        Assert.Equal("new", File.ReadAllText(Assert.Single(_folder.GetFiles()).FullName));
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
