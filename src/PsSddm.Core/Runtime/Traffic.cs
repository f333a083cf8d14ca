namespace PsSddm.Runtime;

/// <summary>What one process has sent to others.</summary>
/// <param name="Collectives">Calls in which all processes meet.</param>
internal readonly record struct Traffic(long Collectives, long Messages, long Bytes)
{
    public static Traffic Larger(Traffic first, Traffic second) =>
        new(Math.Max(first.Collectives, second.Collectives), Math.Max(first.Messages, second.Messages), Math.Max(first.Bytes, second.Bytes));

    public Traffic Since(Traffic earlier) => new(Collectives - earlier.Collectives, Messages - earlier.Messages, Bytes - earlier.Bytes);
}
