using System.Collections;
using System.Management.Automation;
using PsSddm.Matrices;

namespace PsSddm.Binding;

/// <summary>Takes a whole number, or a list of them. PowerShell's own conversion would read '10,10' as 1010 and round 4.5.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class WholeNumberArgumentAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        UserValue.Unwrap(inputData) is IList list ? list.Cast<object?>().Select(Whole).ToArray() : Whole(inputData);

    private static int Whole(object? value) =>
        UserValue.TryNumber(value, out double number) && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue
            ? (int)number
            : throw new ArgumentTransformationMetadataException(FormattableString.Invariant($"The value is {UserValue.Describe(value)}, not a whole number of at most {int.MaxValue:N0}."));
}
