using System.Diagnostics;
namespace PsSddm.Runtime;
internal static class Tune
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable(name) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static readonly bool Log = Get("LOG", 0) > 0;
    public static readonly Dictionary<string, double> Times = [];
    private static long s_last;
    public static void Tick(string? name) { if (name != null) Times[name] = Times.GetValueOrDefault(name) + Stopwatch.GetElapsedTime(s_last).TotalMilliseconds; s_last = Stopwatch.GetTimestamp(); }
}
