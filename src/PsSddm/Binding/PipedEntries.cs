using System.Management.Automation;
using PsSddm.Matrices;
using PsSddm.Runtime;

namespace PsSddm.Binding;

/// <summary>Gathers piped bare numbers, or piped rows with a Name and a Value, into one vector.</summary>
internal sealed class PipedEntries
{
    private readonly List<object?> _values = [];
    private readonly List<object?> _names = [];

    public bool IsEmpty => _values.Count == 0;

    public void Add(object? item)
    {
        object? value = UserValue.Unwrap(item);
        if (value is not (null or IConvertible) && PSObject.AsPSObject(item).Properties is var properties && properties["Name"] is { } name && properties["Value"] is { } entry)
        {
            _names.Add(name.Value);
            value = entry.Value;
        }

        _values.Add(value);
    }

    public VectorInput ToVector() => _names.Count == 0 || _names.Count == _values.Count
        ? VectorInput.FromEntries(_values, _values, _names.Count == 0 ? null : _names)
        : throw new SddmException(SddmError.InvalidVector, "Some piped entries have a Name and a Value and some are bare. Pipe one kind.", _values);
}
