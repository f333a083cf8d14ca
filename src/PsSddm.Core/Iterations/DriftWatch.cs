namespace PsSddm.Iterations;

/// <summary>Says when a lane's single-precision residual is to be replaced, and stops the lane when it no longer gains.</summary>
internal sealed class DriftWatch(LaneRun lane)
{
    /// <summary>
    /// The residual is replaced when r·r or r·Zr has fallen this far since the last time, at a step whose number is a
    /// multiple of <see cref="Period"/>. The lanes of a block then mostly share one product, though each decides alone.
    /// </summary>
    private const double DueFall = 1e-7;

    private const int Period = 3;

    /// <summary>After this fall it is replaced at any step: the drift is then about a hundredth of it.</summary>
    private const double OverdueFall = 1e-10;

    /// <summary>A goal within this fall is reached without another replacement.</summary>
    private const double SafeFall = 1e-11;

    /// <summary>A lane is stopped when this many steps have not divided r·Zr by ten. Chains that work take one to four.</summary>
    private const int Patience = 15;

    private double _largestResidual = lane.ResidualsSquared[^1], _largestEnergy, _energy;
    private double _mark = double.PositiveInfinity;
    private int _steps, _stepsAtMark;

    public void SawEnergy(double energy)
    {
        (_energy, _largestEnergy) = (energy, Math.Max(_largestEnergy, energy));
        if (energy < _mark / 10)
        {
            (_mark, _stepsAtMark) = (energy, _steps);
        }

        lane.IsActive &= _steps++ - _stepsAtMark < Patience;
    }

    public bool IsReplacementDue(double residualSquared)
    {
        _largestResidual = Math.Max(_largestResidual, residualSquared);
        double fall = Math.Min(residualSquared / _largestResidual, _energy / _largestEnergy);
        bool due = lane.IsActive && fall < (_steps % Period == 0 ? DueFall : OverdueFall) && lane.ResidualGoal < SafeFall * _largestResidual;
        if (due)
        {
            (_largestResidual, _largestEnergy) = (residualSquared, 0);
        }

        return due;
    }
}
