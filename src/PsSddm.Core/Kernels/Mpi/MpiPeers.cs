using System.Diagnostics;
using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Mpi;

/// <summary>
/// The processes of an MPI job. Every call starts without blocking and is then polled, so that a process that waits
/// gives up its core under any MPI. MPI's own errors end the job, as they do by default.
/// </summary>
internal sealed unsafe class MpiPeers : Peers
{
    /// <summary>MPI_THREAD_FUNNELED: there are threads, but only one calls MPI.</summary>
    private const int Funneled = 1;

    /// <summary>MPI counts in 32 bits, so a longer message goes in pieces.</summary>
    private const int LongestPiece = 1 << 30;

    /// <summary>More than either MPI_Status.</summary>
    private const int StatusBytes = 64;

    /// <summary>On a crowded host, a wait longer than this sleeps. Yielding alone still takes turns from those that work.</summary>
    private static readonly TimeSpan s_longWait = TimeSpan.FromMilliseconds(2);

    private static int s_joined;

    private readonly MpiLibrary _mpi;
    private readonly List<nint> _requests = [];

    /// <summary>A second communicator, on which a failure cannot be taken for a step of the work.</summary>
    private readonly nint _failures;

    private MpiPeers(MpiLibrary mpi, int rank, int count, nint failures)
        : base(rank, count) => (_mpi, _failures) = (mpi, failures);

    public string LibraryName => _mpi.Name;

    /// <summary>Whether this host has more processes than cores.</summary>
    public bool IsCrowded { get; set; }

    public static MpiPeers Join(string? library)
    {
        var mpi = MpiLibrary.Load(library);
        if (Interlocked.Exchange(ref s_joined, 1) == 1)
        {
            throw new SddmException(SddmError.InvalidInput, "MPI can be started only once in a process. Start new workers for each solve, or give all right-hand sides in one file.");
        }

        (int provided, int rank, int count, nint failures) = (0, 0, 0, 0);
        Check(mpi.InitThread(null, null, Funneled, &provided));
        Check(mpi.CommRank(mpi.World, &rank));
        Check(mpi.CommSize(mpi.World, &count));
        Check(mpi.CommDup(mpi.World, &failures));
        return new(mpi, rank, count, failures);
    }

    public override T[] Gather<T>(T value)
    {
        var values = new T[Count];
        fixed (T* all = values)
        {
            Collect(_mpi.Iallgather, &value, all, sizeof(T));
        }

        return values;
    }

    public override int[] Transpose(int[] numbers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(numbers.Length, Count);
        int[] transposed = new int[Count];
        fixed (int* sent = numbers, received = transposed)
        {
            Collect(_mpi.Ialltoall, sent, received, sizeof(int));
        }

        return transposed;
    }

    public override void Exchange<T>(ReadOnlySpan<T> sent, Route to, Span<T> received, Route from)
    {
        fixed (T* outbox = sent[..to.ItemCount], inbox = received[..from.ItemCount])
        {
            Exchange((byte*)outbox, to, (byte*)inbox, from, sizeof(T));
        }
    }

    /// <summary>For a process that has failed: whether all the others fail too within some time, so that the job can end in order.</summary>
    public bool AllFail(TimeSpan patience)
    {
        nint request = 0;
        Check(_mpi.Ibarrier(_failures, &request));
        return Wait(request, patience);
    }

    public void Leave() => Check(_mpi.Finish());

    /// <summary>Ends every process of the job, this one too.</summary>
    public void Abort() => Check(_mpi.Abort(_mpi.World, 1));

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new SddmException(SddmError.JobFailed, FormattableString.Invariant($"MPI failed with its error code {code}."));
        }
    }

    private void Collect(delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int> start, void* sent, void* received, int bytes)
    {
        nint request = 0;
        Check(start(sent, bytes, _mpi.Byte, received, bytes, _mpi.Byte, _mpi.World, &request));
        Traffic = Traffic with { Collectives = Traffic.Collectives + 1 };
        Wait(request, TimeSpan.MaxValue);
    }

    private void Exchange(byte* outbox, Route to, byte* inbox, Route from, long size)
    {
        _requests.Clear();
        Post(_mpi.Irecv, inbox, from, size);
        (long messages, long bytes) = Post(_mpi.Isend, outbox, to, size);
        Traffic = new(Traffic.Collectives, Traffic.Messages + messages, Traffic.Bytes + bytes);
        if (Array.IndexOf(to.Ranks, Rank) is >= 0 and var sent && Array.IndexOf(from.Ranks, Rank) is >= 0 and var received)
        {
            Buffer.MemoryCopy(
                outbox + (size * to.Offsets[sent]), inbox + (size * from.Offsets[received]), size * (from.Offsets[received + 1] - from.Offsets[received]), size * (to.Offsets[sent + 1] - to.Offsets[sent]));
        }

        _requests.ForEach(request => Wait(request, TimeSpan.MaxValue));
    }

    private (long Messages, long Bytes) Post(delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> start, byte* buffer, Route route, long size)
    {
        (long messages, long bytes) = (0, 0);
        for (int k = 0; k < route.Ranks.Length; k++)
        {
            for (long at = size * route.Offsets[k], end = size * route.Offsets[k + 1]; at < end && route.Ranks[k] != Rank; at += LongestPiece)
            {
                (nint request, int length) = (0, (int)Math.Min(LongestPiece, end - at));
                Check(start(buffer + at, length, _mpi.Byte, route.Ranks[k], 0, _mpi.World, &request));
                _requests.Add(request);
                (messages, bytes) = (messages + 1, bytes + length);
            }
        }

        return (messages, bytes);
    }

    [MethodImpl(Compile.Hot)]
    private bool Wait(nint request, TimeSpan patience)
    {
        byte* status = stackalloc byte[StatusBytes];
        for (long start = Stopwatch.GetTimestamp(); ;)
        {
            int isDone = 0;
            Check(_mpi.Test(&request, &isDone, status));
            TimeSpan waited = Stopwatch.GetElapsedTime(start);
            if (isDone != 0 || waited > patience)
            {
                return isDone != 0;
            }

            if (IsCrowded && waited > s_longWait)
            {
                Thread.Sleep(1);
            }
            else
            {
                Thread.Yield();
            }
        }
    }
}
