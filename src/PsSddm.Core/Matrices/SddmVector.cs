using System.Collections.ObjectModel;
using MathNet.Numerics.LinearAlgebra;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm;

/// <summary>A vector with named rows. It is not a collection, so the pipeline passes it whole.</summary>
public class SddmVector
{
    internal SddmVector(string? name, double[] values, RowNames names)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(names.Count, values.Length);
        (Name, Values, RowNames) = (name, values, names);
    }

    public string? Name { get; }

    /// <summary>The vector's own array, not a copy, so that indexing it in a loop stays cheap.</summary>
    public double[] Values { get; }

    public ReadOnlyCollection<string> Names => RowNames.List;

    internal RowNames RowNames { get; }

    public double this[string name] => RowNames.IndexOf(name) is >= 0 and var row
        ? Values[row]
        : throw new SddmException(SddmError.InvalidVector, $"The vector has no row named '{name}'.", name);

    public Vector<double> ToMathNet() => Vector<double>.Build.DenseOfArray(Values);

    public override string ToString() => FormattableString.Invariant($"{Name ?? "Vector"}, {Values.Length:N0} rows");
}
