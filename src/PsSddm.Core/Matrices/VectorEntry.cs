namespace PsSddm;

/// <summary>One row of a vector.</summary>
public sealed class VectorEntry
{
    internal VectorEntry(string name, double value) => (Name, Value) = (name, value);

    public string Name { get; }

    public double Value { get; }

    public override string ToString() => FormattableString.Invariant($"{Name} = {Value}");
}
