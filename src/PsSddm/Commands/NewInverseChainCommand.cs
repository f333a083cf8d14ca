using System.Management.Automation;
using PsSddm.Binding;
using PsSddm.Chains;
using PsSddm.Runtime;

namespace PsSddm.Commands;

[Cmdlet(VerbsCommon.New, "InverseChain")]
[OutputType(typeof(InverseChain))]
public sealed class NewInverseChainCommand : SddmCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public SddmMatrix Matrix { get; set; } = null!;

    [Parameter]
    public ChainMethod Method { get; set; }

    [Parameter]
    [ValidateEpsilon]
    public double Epsilon { get; set; }

    [Parameter]
    public int Seed { get; set; } = KeyedRandom.DefaultSeed;

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get; set; }

    private protected override int Threads => ThrottleLimit;

    protected override void ProcessRecord()
    {
        var options = new ChainOptions { Method = Method, Epsilon = Epsilon > 0 ? Epsilon : null, Seed = Seed };
        if (Run(Matrix, team => ChainBuilder.Build(Matrix, options, team)) is { } chain)
        {
            WriteObject(chain);
        }
    }
}
