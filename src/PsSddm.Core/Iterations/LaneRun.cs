namespace PsSddm.Iterations;

/// <summary>One right-hand side's run of an iteration: when to stop, and what was seen. A stopped lane takes steps of zero.</summary>
internal sealed class LaneRun
{
    private double _lastEnergyPerResidual;

    public bool IsActive { get; set; }

    /// <summary>Stop when r·r falls to this.</summary>
    public double ResidualGoal { get; set; }

    /// <summary>Stop when r·Zr falls to this.</summary>
    public double EnergyGoal { get; set; }

    public int StepsLeft { get; set; }

    /// <summary>r·r at the start and after each step, as the iteration carries it.</summary>
    public List<double> ResidualsSquared { get; } = [];

    /// <summary>r·Zr over r·r. It swings from step to step, so this is the larger of the last two.</summary>
    public double EnergyPerResidual { get; private set; }

    /// <summary>The coefficients of conjugate gradients, whose eigenvalues estimate those of Z·M.</summary>
    public Tridiagonal Coefficients { get; set; } = new();

    /// <summary>Whether M or Z turned out not to be positive on some vector.</summary>
    public bool BrokeDown { get; private set; }

    public static bool AnyActive(LaneRun[] lanes) => Array.Exists(lanes, lane => lane.IsActive);

    /// <summary>How far the slowest lane has come, on a logarithmic scale.</summary>
    public static double Fraction(LaneRun[] lanes)
    {
        double fraction = 1;
        foreach (LaneRun lane in lanes)
        {
            if (lane.IsActive)
            {
                List<double> seen = lane.ResidualsSquared;
                fraction = Math.Min(fraction, Math.Log(seen[^1] / seen[0]) / Math.Log(lane.ResidualGoal / seen[0]));
            }
        }

        return fraction > 0 ? fraction : 0;
    }

    public void SawEnergy(double energy)
    {
        if (IsActive)
        {
            double ratio = Math.Abs(energy) / ResidualsSquared[^1];
            (EnergyPerResidual, _lastEnergyPerResidual) = (Math.Max(ratio, _lastEnergyPerResidual), ratio);
            IsActive = RequirePositive(energy) && energy > EnergyGoal;
        }
    }

    public void SawResidual(double residualSquared)
    {
        if (IsActive)
        {
            ResidualsSquared.Add(residualSquared);
            IsActive = --StepsLeft > 0 && residualSquared > ResidualGoal && double.IsFinite(residualSquared);
        }
    }

    /// <summary>The step of conjugate gradients, or zero for a stopped lane. It adds the step's coefficients.</summary>
    /// <param name="carry">The share of the last direction in this one.</param>
    public double NextStep(double energy, double curvature, double carry, double lastStep)
    {
        if (!RequirePositive(curvature))
        {
            return 0;
        }

        double step = energy / curvature, carried = carry == 0 ? 0 : carry / lastStep;
        Coefficients.Add((1 / step) + carried, carry == 0 ? 0 : carried / lastStep);
        return step;
    }

    private bool RequirePositive(double quadraticForm)
    {
        if (IsActive && !(quadraticForm > 0 && double.IsFinite(quadraticForm)))
        {
            (BrokeDown, IsActive) = (true, false);
        }

        return IsActive;
    }
}
