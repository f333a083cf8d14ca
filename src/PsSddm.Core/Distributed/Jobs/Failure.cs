using PsSddm.Runtime;

namespace PsSddm.Distributed.Jobs;

/// <summary>An error on its way from one process to another. It keeps what decides its id.</summary>
internal sealed record Failure(string Kind, string Message)
{
    public static Failure Of(Exception exception) => exception switch
    {
        SddmException known => new(known.ErrorId, known.Message),
        OutOfMemoryException => new(nameof(SddmError.LimitExceeded), "The work ran out of memory. Use more processes, or give each more memory."),
        FileNotFoundException or DirectoryNotFoundException => new(nameof(FileNotFoundException), $"{exception.Message} All hosts need the same files at the same paths."),
        UnauthorizedAccessException => new(nameof(UnauthorizedAccessException), exception.Message),
        IOException => new(nameof(IOException), exception.Message),
        OperationCanceledException => new(nameof(SddmError.JobFailed), "It was stopped."),
        _ => new(nameof(Exception), exception.ToString()),
    };

    public Failure From(string place) => this with { Message = $"{place}: {Message}" };

    public Exception ToException() => Kind switch
    {
        nameof(FileNotFoundException) => new FileNotFoundException(Message),
        nameof(UnauthorizedAccessException) => new UnauthorizedAccessException(Message),
        nameof(IOException) => new IOException(Message),
        _ => Enum.TryParse(Kind, out SddmError error) ? new SddmException(error, Message) : new InvalidOperationException(Message),
    };
}
