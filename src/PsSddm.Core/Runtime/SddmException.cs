using PsSddm.Runtime;

namespace PsSddm;

/// <summary>A fault in the input, or a promise that could not be kept. The message names the cause and the place.</summary>
public sealed class SddmException : Exception
{
    internal SddmException(SddmError error, string message, object? target = null, Exception? inner = null)
        : base(message, inner)
    {
        Error = error;
        Target = target;
    }

    /// <summary>The stable id that the cmdlets put on their error records.</summary>
    public string ErrorId => Error.ToString();

    internal SddmError Error { get; }

    internal object? Target { get; }
}
