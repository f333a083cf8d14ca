using System.Management.Automation;
using PsSddm.Binding;
using PsSddm.Formats;

namespace PsSddm.Commands;

[Cmdlet(VerbsData.Export, "SddmMatrix", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(SddmMatrix))]
public sealed class ExportSddmMatrixCommand : FileWriterCmdlet
{
    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true)]
    [MatrixArgument]
    public SddmMatrix Matrix { get; set; } = null!;

    [Parameter]
    public ExportFormat Format { get; set; }

    protected override void ProcessRecord() => WriteFile([Matrix], (stream, team) => MatrixFile.Write(stream, Destination, Format, Matrix, team));
}
