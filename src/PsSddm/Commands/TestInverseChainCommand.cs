using System.Management.Automation;
using PsSddm.Binding;

namespace PsSddm.Commands;

[Cmdlet(VerbsDiagnostic.Test, "InverseChain")]
[OutputType(typeof(bool))]
public sealed class TestInverseChainCommand : SddmCmdlet
{
    /// <summary>What the paper's Definition 4.1 allows a whole chain.</summary>
    private const double DefaultEpsilon = 2;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public InverseChain Chain { get; set; } = null!;

    [Parameter(Position = 1)]
    [NumberArgument]
    [ValidateEpsilon]
    public double Epsilon { get; set; } = DefaultEpsilon;

    [Parameter]
    public SwitchParameter Exact { get; set; }

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get; set; }

    private protected override int Threads => ThrottleLimit;

    protected override void ProcessRecord()
    {
        if (Run(Chain, team => ChainQuality.Measure(Chain, Exact, team)) is { } quality)
        {
            WriteVerbose(FormattableString.Invariant($"The chain's epsilon is {quality.Epsilon:G4}, against {Epsilon:G4}."));
            WriteObject(quality.Epsilon <= Epsilon);
        }
    }
}
