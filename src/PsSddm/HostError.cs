namespace PsSddm;

/// <summary>Error ids for failures that the core does not raise on purpose. Scripts match on these names, so none may change.</summary>
internal enum HostError
{
    PathNotFound,
    AccessDenied,
    IOError,
    InternalError,
}
