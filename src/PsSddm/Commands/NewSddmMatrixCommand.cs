using System.Management.Automation;
using PsSddm.Binding;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Commands;

[Cmdlet(VerbsCommon.New, "SddmMatrix", DefaultParameterSetName = nameof(Grid))]
[OutputType(typeof(SddmMatrix))]
public sealed class NewSddmMatrixCommand : SddmCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Grid))]
    [WholeNumberArgument]
    public int[] Grid { get; set; } = [];

    [Parameter(ParameterSetName = nameof(Grid))]
    public GridBoundary Boundary { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Cycle))]
    [WholeNumberArgument]
    public int Cycle { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Complete))]
    [WholeNumberArgument]
    public int Complete { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Expander))]
    [WholeNumberArgument]
    public int Expander { get; set; }

    [Parameter]
    [NumberArgument]
    public double Shift { get; set; }

    [Parameter]
    public int Seed { get; set; } = KeyedRandom.DefaultSeed;

    protected override void ProcessRecord()
    {
        if (Run(MyInvocation.BoundParameters[ParameterSetName], Generate) is { } matrix)
        {
            WriteObject(matrix);
        }
    }

    private SddmMatrix Generate(Team team) => ParameterSetName switch
    {
        nameof(Cycle) => ModelProblems.Cycle(Cycle, Shift, team),
        nameof(Complete) => ModelProblems.Complete(Complete, Shift, team),
        nameof(Expander) => ModelProblems.Expander(Expander, Seed, Shift, team),
        _ => ModelProblems.Grid(Grid, Boundary, Shift, team),
    };
}
