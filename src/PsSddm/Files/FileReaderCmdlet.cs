using System.Management.Automation;

namespace PsSddm;

/// <summary>A cmdlet that reads files: by -Path with wildcards, by -LiteralPath, or from Get-ChildItem.</summary>
public abstract class FileReaderCmdlet : SddmCmdlet
{
    private protected FileReaderCmdlet()
    {
    }

    /// <remarks>Give the cmdlet <c>DefaultParameterSetName = nameof(Path)</c>.</remarks>
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Path), ValueFromPipeline = true, ValueFromPipelineByPropertyName = true)]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath), ValueFromPipelineByPropertyName = true)]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    protected override void ProcessRecord()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        foreach (string path in literal ? LiteralPath : Path)
        {
            ProcessPath(path, literal);
        }
    }

    /// <param name="file">The full path of a file that exists.</param>
    private protected abstract void ProcessFile(string file);

    private protected void ProcessPath(string path, bool literal)
    {
        string[] files;
        try
        {
            files = ProviderPaths.ExistingFiles(this, path, literal);
        }
        catch (IOException exception)
        {
            WriteFailure(exception, path);
            return;
        }

        foreach (string file in files)
        {
            ProcessFile(file);
        }
    }
}
