namespace PsSddm;

/// <summary>What the tolerance bounds.</summary>
public enum SolveNorm
{
    /// <summary>‖b − M·x‖ ≤ tolerance·‖b‖.</summary>
    Residual,

    /// <summary>The paper's guarantee: ‖x − x*‖_M ≤ tolerance·‖x*‖_M.</summary>
    Energy,
}
