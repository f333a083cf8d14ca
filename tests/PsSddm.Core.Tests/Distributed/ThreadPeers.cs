using System.Runtime.ExceptionServices;
using PsSddm.Runtime;

namespace PsSddm.Tests.Distributed;

/// <summary>Threads that stand in for the processes of an MPI job. A call that the other end does not match fails, where MPI would hang.</summary>
internal sealed class ThreadPeers(int rank, ThreadPeers.Mailbox[,] mail) : Peers(rank, mail.GetLength(0))
{
    private static readonly TimeSpan s_deadlock = TimeSpan.FromSeconds(60);

    /// <summary>Each process's result. If one throws, all must throw the same.</summary>
    public static T[] Run<T>(int count, Func<Peers, T> work)
    {
        var mail = new Mailbox[count, count];
        for (int pair = 0; pair < count * count; pair++)
        {
            mail[pair / count, pair % count] = new();
        }

        (var results, var errors) = (new T[count], new Exception?[count]);
        Thread[] threads = [.. Enumerable.Range(0, count).Select(rank => new Thread(() =>
        {
            errors[rank] = Record.Exception(() => { results[rank] = work(new ThreadPeers(rank, mail)); });
            for (int other = 0; other < count; other++)
            {
                mail[rank, other].Add(("the end", new int[1]));
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        if (errors.Select(error => error?.Message).Distinct().Count() > 1)
        {
            throw new AggregateException("The processes ended differently.", errors.OfType<Exception>());
        }

        if (errors[0] is { } shared)
        {
            ExceptionDispatchInfo.Throw(shared);
        }

        Assert.All(mail.Cast<Mailbox>(), box => Assert.Equal("the end", box.Take().Call));
        return results;
    }

    public override T[] Gather<T>(T value) => ToEach(nameof(Gather), _ => value);

    public override int[] Transpose(int[] numbers) => ToEach(nameof(Transpose), other => numbers[other]);

    public override void Exchange<T>(ReadOnlySpan<T> sent, Route to, Span<T> received, Route from)
    {
        for (int k = 0; k < to.Ranks.Length; k++)
        {
            if (to.Offsets[k + 1] > to.Offsets[k])
            {
                mail[Rank, to.Ranks[k]].Add((nameof(Exchange), sent[to.Offsets[k]..to.Offsets[k + 1]].ToArray()));
            }
        }

        for (int k = 0; k < from.Ranks.Length; k++)
        {
            if (from.Offsets[k + 1] - from.Offsets[k] is > 0 and var length)
            {
                Receive<T>(nameof(Exchange), from.Ranks[k], length).CopyTo(received[from.Offsets[k]..]);
            }
        }
    }

    private T[] ToEach<T>(string call, Func<int, T> value)
    {
        for (int other = 0; other < Count; other++)
        {
            mail[Rank, other].Add((call, new[] { value(other) }));
        }

        return [.. Enumerable.Range(0, Count).Select(other => Receive<T>(call, other, 1)[0])];
    }

    private T[] Receive<T>(string call, int sender, int length) =>
        mail[sender, Rank].Take() is var message && message.Call == call && message.Items is T[] items && items.Length == length
            ? items
            : throw new InvalidOperationException($"Process {Rank} waited in {call} for {length} of {typeof(T).Name} from {sender}, and got {message}.");

    /// <summary>It never spins, since the threads outnumber the cores.</summary>
    internal sealed class Mailbox
    {
        private readonly Queue<(string, Array)> _messages = [];

        public void Add((string Call, Array Items) message)
        {
            lock (_messages)
            {
                _messages.Enqueue(message);
                Monitor.Pulse(_messages);
            }
        }

        public (string Call, Array Items) Take()
        {
            lock (_messages)
            {
                return _messages.Count > 0 || Monitor.Wait(_messages, s_deadlock) ? _messages.Dequeue() : throw new TimeoutException("The processes wait for each other.");
            }
        }
    }
}
