namespace PsSddm.Runtime;

/// <summary>The processes of one job, as one of them sees them. All make the same calls in the same order, each from one thread.</summary>
internal abstract class Peers(int rank, int count)
{
    /// <summary>For work on one machine.</summary>
    public static Peers Alone { get; } = new Single();

    public int Rank => rank;

    public int Count => count;

    public Traffic Traffic { get; protected set; }

    /// <summary>Every process's value, in the order of their ranks.</summary>
    public abstract T[] Gather<T>(T value)
        where T : unmanaged;

    /// <summary>Takes a number for each process, and gives the one that each had for this.</summary>
    public abstract int[] Transpose(int[] numbers);

    /// <summary>Sends and receives at once. The routes must agree with those of the other ends.</summary>
    public abstract void Exchange<T>(ReadOnlySpan<T> sent, Route to, Span<T> received, Route from)
        where T : unmanaged;

    /// <summary>Combines in the order of the ranks, so that every process gets the same bits, under any MPI.</summary>
    public T Combine<T>(T value, Func<T, T, T> combine)
        where T : unmanaged
    {
        T[] values = count == 1 ? [] : Gather(value);
        for (int other = 0; other < values.Length; other++)
        {
            value = other == 0 ? values[0] : combine(value, values[other]);
        }

        return value;
    }

    public long Sum(long value) => count == 1 ? value : Combine(value, (first, second) => first + second);

    public double Sum(double value) => count == 1 ? value : Combine(value, (first, second) => first + second);

    /// <summary>NaN if any is.</summary>
    public double Largest(double value) => count == 1 ? value : Combine(value, Math.Max);

    public bool Any(bool holds) => Sum(holds ? 1 : 0) > 0;

    /// <summary>The process with the greatest value, and of several the first.</summary>
    public int RankOfLargest(double value) => Gather(value) is var values ? Array.IndexOf(values, values.Max()) : 0;

    /// <summary>What one process has to say, for all to hear. Only that one is asked.</summary>
    public string Tell(int speaker, Func<string> say)
    {
        string text = rank == speaker ? say() : "";
        char[] heard = new char[Gather(text.Length)[speaker]];
        Route Between(Func<int, bool> isEnd) => Route.Of([.. Enumerable.Range(0, count).Select(other => isEnd(other) ? heard.Length : 0)]);
        Exchange<char>(string.Concat(Enumerable.Repeat(text, count)), Between(_ => rank == speaker), heard, Between(other => other == speaker));
        return new(heard);
    }

    private sealed class Single() : Peers(0, 1)
    {
        public override T[] Gather<T>(T value) => [value];

        public override int[] Transpose(int[] numbers) => numbers;

        public override void Exchange<T>(ReadOnlySpan<T> sent, Route to, Span<T> received, Route from) => sent[..to.ItemCount].CopyTo(received);
    }
}
