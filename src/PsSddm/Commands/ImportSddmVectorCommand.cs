using System.Management.Automation;
using PsSddm.Binding;
using PsSddm.Formats;

namespace PsSddm.Commands;

[Cmdlet(VerbsData.Import, "SddmVector", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(SddmVector))]
public sealed class ImportSddmVectorCommand : TableReaderCmdlet
{
    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(ColumnNameCompleter))]
    public string? NameColumn { get; set; }

    private protected override void ProcessFile(string file)
    {
        if (Run(file, team => VectorFile.Read(file, Options with { NameColumn = NameColumn }, team)) is { } vectors)
        {
            WriteObject(vectors, enumerateCollection: true);
        }
    }
}
