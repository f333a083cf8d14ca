using System.Management.Automation;

namespace PsSddm.Binding;

/// <summary>A positive finite number. <see cref="ValidateRangeAttribute"/> cannot leave out zero and keep a readable message.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ValidateEpsilonAttribute : ValidateArgumentsAttribute
{
    protected override void Validate(object arguments, EngineIntrinsics engineIntrinsics)
    {
        if (arguments is not (double and > 0 and <= double.MaxValue))
        {
            throw new ValidationMetadataException("Epsilon must be a positive number, such as 0.5.");
        }
    }
}
