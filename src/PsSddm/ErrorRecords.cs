using System.Management.Automation;
using PsSddm.Runtime;

namespace PsSddm;

/// <summary>Gives each failure its id and category.</summary>
internal static class ErrorRecords
{
    public static ErrorRecord From(Exception exception, object? target) => exception switch
    {
        SddmException known => new(known, known.ErrorId, Category(known.Error), known.Target ?? target),
        OutOfMemoryException => From(new SddmException(SddmError.LimitExceeded, "The work ran out of memory. Free some, or raise the GC heap limit if one is set.", inner: exception), target),
        FileNotFoundException or DirectoryNotFoundException => new(exception, nameof(HostError.PathNotFound), ErrorCategory.ObjectNotFound, target),
        UnauthorizedAccessException => new(exception, nameof(HostError.AccessDenied), ErrorCategory.PermissionDenied, target),
        IOException => new(exception, nameof(HostError.IOError), ErrorCategory.OpenError, target),
        _ => new(exception, nameof(HostError.InternalError), ErrorCategory.NotSpecified, target),
    };

    private static ErrorCategory Category(SddmError error) => error switch
    {
        SddmError.InvalidVector or SddmError.InvalidInput or SddmError.NoSolution => ErrorCategory.InvalidArgument,
        SddmError.NotConverged or SddmError.EpsilonNotReached => ErrorCategory.InvalidResult,
        SddmError.LimitExceeded => ErrorCategory.LimitsExceeded,
        _ => ErrorCategory.InvalidData,
    };
}
