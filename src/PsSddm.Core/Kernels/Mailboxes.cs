using System.Numerics;
using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>Something for whichever task owns a row.</summary>
internal interface ILetter
{
    int Row { get; }
}

internal interface IReader<TLetter>
    where TLetter : unmanaged, ILetter
{
    /// <summary>Gets an owner's letters a handful at a time: few enough that their rows can be prefetched together.</summary>
    void Read(ReadOnlySpan<TLetter> letters);
}

/// <summary>
/// Carries letters from the tasks of one job to the tasks of the next, each of which owns some rows. A sender sorts its
/// letters by owner into one bag, and an owner reads the bags in order. So a row gets its letters in the order of
/// sending however many parts there are, and the memory grows only with the letters.
/// </summary>
internal sealed unsafe class Mailboxes<TLetter>
    where TLetter : unmanaged, ILetter
{
    public const int MostParts = 128;

    /// <summary>More parts than workers even out the tasks, and make each owner visit more bags.</summary>
    private const int PartsPerWorker = 4;

    private const int Handful = 64;

    /// <summary>Owners who take turns do so at runs of this many rows, which share no cache lines.</summary>
    private const int RunRows = 64;

    /// <summary>Items between deliveries, whose letters should still be in cache by then; and in one task, at least.</summary>
    private const int ItemsPerRound = 1 << 16, LeastPartItems = 1 << 9;

    private readonly Workspace _workspace;
    private readonly Bag* _drafts, _bags;
    private readonly int* _starts;
    private readonly int _stride, _rowsInATurn;
    private int _parts;
    private ulong _partsPerRow;

    /// <param name="rows">If given, each owner has one range of that many rows. That suits senders who write to rows near their own; else owners take turns.</param>
    public Mailboxes(Workspace workspace, int rows = 0)
    {
        (_workspace, _rowsInATurn, int size) = (workspace, rows, workspace.Team.Size);
        int mostParts = size == 1 ? 1 : (int)Math.Min(MostParts, BitOperations.RoundUpToPowerOf2((uint)(size * PartsPerWorker)));
        (_stride, Capacity) = (mostParts + 16, mostParts);
        _drafts = workspace.TakeZeroed<Bag>(size).Pointer;
        _bags = workspace.TakeZeroed<Bag>(mostParts).Pointer;
        _starts = workspace.Take<int>(mostParts * _stride).Pointer;
    }

    /// <summary>The most parts that this team has use for.</summary>
    private int Capacity { get; }

    /// <summary>Calls <c>send(from, to, outbox)</c> on ranges of items, and delivers the letters in the order of the items, round by round.</summary>
    public static void Carry<TReader>(int items, Action<int, int, Outbox> send, TReader reader, Team team)
        where TReader : struct, IReader<TLetter>
    {
        using var workspace = new Workspace(team);
        var mailboxes = new Mailboxes<TLetter>(workspace);
        int rounds = Team.ChunkCount(items, ItemsPerRound), parts = mailboxes.Begin(Math.Min(items, ItemsPerRound) / LeastPartItems);
        for (int round = 0; round < rounds; round++)
        {
            int Start(int part) => (int)((((long)round * parts) + part) * items / (rounds * parts));
            team.For(parts, (part, worker) =>
            {
                send(Start(part), Start(part + 1), mailboxes.Open(worker));
                mailboxes.Post(part, worker);
            });
            team.For(parts, (part, _) => mailboxes.Deliver(part, reader));
        }
    }

    /// <summary>Starts a round, and returns its number of senders, and of owners: a power of two, and no more than wanted.</summary>
    public int Begin(int wantedParts)
    {
        _parts = 1 << int.Log2(Math.Clamp(wantedParts, 1, Capacity));
        _partsPerRow = _rowsInATurn > 0 ? ((ulong)_parts << 32) / (ulong)_rowsInATurn : (1UL << 32) / RunRows;
        return _parts;
    }

    public Outbox Open(int worker)
    {
        Bag* draft = _parts == 1 ? _bags : _drafts + worker;
        draft->Cursor = draft->Start;
        return new(this, draft);
    }

    /// <summary>Every sender of a round must post, even with nothing written.</summary>
    [MethodImpl(Compile.Hot)]
    public void Post(int sender, int worker)
    {
        int* starts = _starts + (sender * _stride);
        if (_parts == 1)
        {
            (starts[0], starts[1]) = (0, (int)(_bags->Cursor - _bags->Start));
            return;
        }

        TLetter* first = _drafts[worker].Start, end = _drafts[worker].Cursor;
        (ulong partsPerRow, uint mask) = (_partsPerRow, (uint)_parts - 1);
        new Span<int>(starts, _parts + 2).Clear();
        for (TLetter* letter = first; letter < end; letter++)
        {
            starts[((uint)(((uint)letter->Row * partsPerRow) >> 32) & mask) + 2]++;
        }

        RowPartition.Accumulate(new Span<int>(starts, _parts + 1));
        if (_bags[sender].End - _bags[sender].Start < end - first)
        {
            Grow(_bags + sender, (int)(end - first));
        }

        for (TLetter* letter = first, bag = _bags[sender].Start; letter < end; letter++)
        {
            bag[starts[((uint)(((uint)letter->Row * partsPerRow) >> 32) & mask) + 1]++] = *letter;
        }
    }

    [MethodImpl(Compile.Hot)]
    public void Deliver<TReader>(int owner, TReader reader)
        where TReader : struct, IReader<TLetter>
    {
        TLetter* handful = stackalloc TLetter[Handful];
        for (int sender = 0; sender < _parts; sender++)
        {
            Prefetch.Line(_bags[sender].Start + _starts[(sender * _stride) + owner]);
        }

        int held = 0;
        for (int sender = 0; sender < _parts; sender++)
        {
            int* starts = _starts + (sender * _stride) + owner;
            for (TLetter* letter = _bags[sender].Start + starts[0], end = letter + (starts[1] - starts[0]); letter < end;)
            {
                if (held == 0 && letter + Handful <= end)
                {
                    reader.Read(new(letter, Handful));
                    letter += Handful;
                    continue;
                }

                handful[held++] = *letter++;
                if (held == Handful)
                {
                    reader.Read(new(handful, held));
                    held = 0;
                }
            }
        }

        reader.Read(new(handful, held));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(Bag* bag, int letters)
    {
        int count = (int)(bag->Cursor - bag->Start);
        Slab<TLetter> larger = _workspace.Take<TLetter>(checked((2 * letters) + Handful));
        new Span<TLetter>(bag->Start, count).CopyTo(larger.Span);
        *bag = new Bag { Start = larger.Pointer, Cursor = larger.Pointer + count, End = larger.Pointer + larger.Length };
    }

    /// <summary>It fills a cache line, so that no two workers write to one.</summary>
    internal struct Bag
    {
        public TLetter* Start, Cursor, End;
        public fixed long Padding[5];
    }

    internal readonly struct Outbox(Mailboxes<TLetter> mailboxes, Bag* draft)
    {
        [MethodImpl(Compile.Inline)]
        public void Send(TLetter letter)
        {
            if (draft->Cursor == draft->End)
            {
                mailboxes.Grow(draft, (int)(draft->End - draft->Start));
            }

            *draft->Cursor++ = letter;
        }
    }
}
