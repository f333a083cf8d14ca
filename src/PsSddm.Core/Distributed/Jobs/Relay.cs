using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using PsSddm.Runtime;

namespace PsSddm.Distributed.Jobs;

/// <summary>One thing that a worker tells the cmdlet.</summary>
internal sealed record Notice
{
    public string? Status { get; init; }

    public double Fraction { get; init; }

    public string? Verbose { get; init; }

    public string? Warning { get; init; }

    public Failure? Failure { get; init; }

    public Summary? Summary { get; init; }
}

/// <summary>Carries a job to the workers as one argument, and their notices back as marked lines of output, which every launcher passes on.</summary>
internal sealed class Relay : IRunObserver
{
    private const string Mark = "PsSddm-notice:";

    private static readonly TimeSpan s_progressInterval = TimeSpan.FromMilliseconds(200);

    private static readonly JsonSerializerOptions s_json = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private long _lastProgress;

    /// <summary>Hexadecimal, so that no launcher or PowerShell can take a path for anything but text.</summary>
    public static string Encode(SolveJob job) => Convert.ToHexString(JsonSerializer.SerializeToUtf8Bytes(job, s_json));

    public static SolveJob DecodeJob(string encoded) => JsonSerializer.Deserialize<SolveJob>(Convert.FromHexString(encoded), s_json)!;

    /// <summary>Null for any other line. A launcher may put a tag in front.</summary>
    public static Notice? Read(string line)
    {
        try
        {
            return line.IndexOf(Mark, StringComparison.Ordinal) is >= 0 and var at ? JsonSerializer.Deserialize<Notice>(line.AsSpan(at + Mark.Length), s_json) : null;
        }
        catch (JsonException)
        {
            // Two processes have printed at once.
            return null;
        }
    }

    public void Progress(string status, double fraction)
    {
        if (Stopwatch.GetElapsedTime(_lastProgress) >= s_progressInterval)
        {
            _lastProgress = Stopwatch.GetTimestamp();
            Send(new() { Status = status, Fraction = fraction });
        }
    }

    public void Verbose(string message) => Send(new() { Verbose = message });

    public void Warning(string message) => Send(new() { Warning = message });

    public static void Fail(Exception exception) => Send(new() { Failure = Failure.Of(exception) });

    public static void Finish(Summary summary) => Send(new() { Summary = summary });

    private static void Send(Notice notice) => Console.Out.Write($"{Mark}{JsonSerializer.Serialize(notice, s_json)}\n");
}
