using System.Management.Automation;
using PsSddm.Formats;

namespace PsSddm.Commands;

[Cmdlet(VerbsData.Import, "SddmMatrix", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(SddmMatrix))]
public sealed class ImportSddmMatrixCommand : MatrixReaderCmdlet
{
    private protected override void ProcessFile(string file)
    {
        if (Run(file, team => MatrixFile.Read(file, Options, team)) is { } matrix)
        {
            WriteObject(matrix);
        }
    }
}
