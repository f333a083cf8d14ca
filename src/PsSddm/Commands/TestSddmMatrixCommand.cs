using System.Management.Automation;
using PsSddm.Binding;
using PsSddm.Formats;
using PsSddm.Runtime;

namespace PsSddm.Commands;

[Cmdlet(VerbsDiagnostic.Test, "SddmMatrix", DefaultParameterSetName = nameof(InputObject))]
[OutputType(typeof(bool), typeof(SddmMatrixVerdict))]
public sealed class TestSddmMatrixCommand : MatrixReaderCmdlet
{
    private MatrixInput? _input;

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(InputObject), ValueFromPipeline = true)]
    public PSObject? InputObject { get; set; }

    [Parameter]
    public SwitchParameter Detailed { get; set; }

    protected override void ProcessRecord()
    {
        if (ParameterSetName != nameof(InputObject))
        {
            base.ProcessRecord();
            return;
        }

        // This parameter takes anything, so the binder also gives it paths and files. -Path as the default would turn matrices into text.
        object? value = InputObject?.BaseObject;
        object[] items = value is object[] { Length: > 0 } list ? [.. list.Select(item => item is PSObject wrapped ? wrapped.BaseObject : item)] : [value!];
        if (!items.All(item => item is string or FileSystemInfo or PathInfo))
        {
            Judge((_input ??= new MatrixInput(Options.Matrix, Culture)).Take(InputObject, MyInvocation.ExpectingInput));
            return;
        }

        foreach (object item in items)
        {
            ProcessPath(item is FileSystemInfo file ? file.FullName : item.ToString()!, literal: item is not string);
        }
    }

    protected override void EndProcessing() => Judge(_input?.Finish());

    private protected override void ProcessFile(string file) => Judge(new MatrixInput.Work(file, team => MatrixFile.Read(file, Options, team)), file);

    private void Judge(MatrixInput.Work? work, string? path = null)
    {
        if (work is not null && Run(work.Target, team => Verdict(work, path, team)) is { } verdict)
        {
            WriteObject(Detailed ? verdict : verdict.IsValid);
        }
    }

    private static SddmMatrixVerdict Verdict(MatrixInput.Work work, string? path, Team team)
    {
        try
        {
            return new SddmMatrixVerdict(path, work.Build(team), null);
        }
        catch (SddmException fault)
        {
            team.Verbose(fault.Message);
            return new SddmMatrixVerdict(path, null, fault);
        }
    }
}
