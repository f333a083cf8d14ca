using System.Management.Automation;
using PsSddm.Matrices;

namespace PsSddm.Binding;

/// <summary>Takes a finite number, or its text. PowerShell's own conversion would read null as 0 and '1,5' as 15.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NumberArgumentAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        UserValue.TryNumber(inputData, out double number) && double.IsFinite(number)
            ? number
            : throw new ArgumentTransformationMetadataException($"The value is {UserValue.Describe(inputData)}, not a finite number with a decimal point.");
}
