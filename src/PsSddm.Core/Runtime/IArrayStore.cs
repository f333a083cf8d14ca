namespace PsSddm.Runtime;

/// <summary>Where a saved chain's parts write themselves: a sequence of arrays of primitive numbers.</summary>
internal interface IArrayWriter
{
    void Write<T>(ReadOnlySpan<T> values)
        where T : unmanaged;

    void WriteValue<T>(T value)
        where T : unmanaged;
}

/// <summary>Reads back what an <see cref="IArrayWriter"/> wrote. Nothing read may reach a kernel unchecked.</summary>
internal interface IArrayReader
{
    Team Team { get; }

    T[] Read<T>()
        where T : unmanaged;

    T ReadValue<T>()
        where T : unmanaged;

    /// <summary>Fails with <c>MalformedFile</c>, naming <paramref name="expected"/>, unless the condition holds.</summary>
    void Require(bool condition, string expected);
}
