using System.Management.Automation;

namespace PsSddm.Binding;

[AttributeUsage(AttributeTargets.Property)]
internal sealed class ValidateDelimiterAttribute : ValidateArgumentsAttribute
{
    protected override void Validate(object arguments, EngineIntrinsics engineIntrinsics)
    {
        if (arguments is not char delimiter || delimiter is not ('\t' or (>= ' ' and <= '~')) || delimiter is '"' or '.' || char.IsAsciiLetterOrDigit(delimiter))
        {
            throw new ValidationMetadataException("A delimiter is a tab, a space, or an ASCII punctuation mark other than a point or a double quote.");
        }
    }
}
