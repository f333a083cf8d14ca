namespace PsSddm.Runtime;

/// <summary>Error ids. Scripts match on these names, so none may change.</summary>
internal enum SddmError
{
    MalformedFile,
    NotSquare,
    NotSymmetric,
    NotDiagonallyDominant,
    InvalidVector,
    NoSolution,
    NotConverged,
    EpsilonNotReached,
    LimitExceeded,

    /// <summary>An argument or piped object that the operation cannot use, where no id above fits.</summary>
    InvalidInput,
    MpiNotFound,

    /// <summary>A process of a distributed solve, or its launcher, ended without an answer.</summary>
    JobFailed,
}
