using PsSddm.Runtime;

namespace PsSddm.Matrices;

/// <summary>A vector as a user gave it, before it is matched to a matrix's rows.</summary>
internal sealed class VectorInput
{
    private readonly double[] _values;

    private VectorInput(string? name, double[] values) => (Name, _values) = (name, values);

    public string? Name { get; }

    public static VectorInput From(object? value) => value switch
    {
        SddmVector vector => new(vector.Name, vector.Values),
        double[] values => new(null, values),
        _ => throw new SddmException(SddmError.InvalidVector, "Expected a vector.", value),
    };

    /// <summary>The values in the order of <paramref name="rows"/>. The array may be the user's own: never write to it.</summary>
    public double[] Bind(RowNames rows) => _values.Length == rows.Count
        ? _values
        : throw new SddmException(SddmError.InvalidVector, $"The vector has {_values.Length} entries, but the matrix has {rows.Count} rows.");
}
