using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>Eliminates a row unless a neighbour is in its way, and returns whether it did.</summary>
internal interface ITurnTaker
{
    bool TryEliminate(int row, Turn turn);
}

/// <summary>
/// Finds each level's rows as they are eliminated: low in degree, and no two adjacent. The live rows are cut into
/// stripes, which offer their candidates in turns, lowest degree first. A candidate that meets a <see cref="Turn.Clash"/>
/// tries again in the next turn, unless a neighbour's update has ruled it out by then. Stripes and turns depend on the
/// graph alone, and few rows clash in any order of the rows.
/// </summary>
internal sealed unsafe class IndependentSets
{
    private const int Classes = 256;

    /// <summary>The class of rows that may not be chosen, which no degree reaches.</summary>
    private const int Held = Classes - 1;

    private const int MostStripes = Mailboxes<RowUpdate>.MostParts;

    /// <summary>Rows with a degree up to this quantile are candidates. Lower means less fill and more levels.</summary>
    private const double CandidateShare = 0.4;

    /// <summary>Candidates' edges in a turn, whose updates should still be in cache when they are delivered.</summary>
    private const int WorkPerTurn = 1 << 18;

    /// <summary>And in one stripe's part of a turn, at least.</summary>
    private const int LeastStripeWork = 1 << 8;

    /// <summary>Fewer turns mean fewer barriers, but more clashes, the more so at a high degree.</summary>
    private const int LeastTurns = 3, DegreePerTurn = 6;

    /// <summary>What a row costs beyond its edges.</summary>
    private const int RowWork = 2;

    private const int CandidateBatch = 512;

    private readonly LiveGraph _graph;
    private readonly Team _team;
    private readonly bool[]? _isHeld;
    private readonly Slab<Stripe> _stripes;
    private readonly Slab<int> _candidates, _histograms;
    private readonly int[] _histogram = new int[Classes];
    private Slab<int> _live, _spare;

    public IndependentSets(LiveGraph graph, Workspace workspace, bool[]? isHeld = null)
    {
        (_graph, _team, _isHeld, LiveCount) = (graph, workspace.Team, isHeld, graph.RowCount);
        (_live, _spare, _candidates) = (workspace.Take<int>(LiveCount), workspace.Take<int>(LiveCount), workspace.Take<int>(LiveCount));
        (_stripes, _histograms) = (workspace.Take<Stripe>(MostStripes), workspace.TakeZeroed<int>(_team.Size * Classes));
        _team.ForRanges(LiveCount, RowPartition.RowsPerTask, [MethodImpl(Compile.Hot)] (from, to, worker) =>
        {
            for (int row = from; row < to; row++)
            {
                _live[row] = row;
            }

            CountClasses(_live.Span[from..to], worker);
        });
        AddHistograms();
    }

    public int LiveCount { get; private set; }

    /// <summary>Live rows that are not held.</summary>
    public int FreeCount => LiveCount - _histogram[Held];

    /// <summary>The sum of the free rows' degrees, each to within an eighth.</summary>
    public long LiveEntries { get; private set; }

    /// <summary>Ascending.</summary>
    public ReadOnlySpan<int> LiveRows => _live.Span[..LiveCount];

    /// <summary>Of the level in hand: a power of two.</summary>
    public int StripeCount { get; private set; }

    public int TurnCount { get; private set; }

    /// <summary>Cuts the stripes, and gives every candidate its turn.</summary>
    [MethodImpl(Compile.Hot)]
    public void BeginLevel()
    {
        (int lastClass, long rows, long work) = (-1, 0, 0);
        while (rows < CandidateShare * FreeCount)
        {
            rows += _histogram[++lastClass];
            work += _histogram[lastClass] * (RowState.LeastDegree(lastClass) + RowWork);
        }

        TurnCount = (int)Math.Clamp(Math.Max(work / WorkPerTurn, work / rows / DegreePerTurn), LeastTurns, RowState.MostTurns);
        StripeCount = 1 << int.Log2((int)Math.Clamp(Math.Min(work / LeastStripeWork, rows) / TurnCount, 1, MostStripes));
        TurnCount = StripeCount == 1 ? (int)Math.Clamp(work / WorkPerTurn, 1, TurnCount) : TurnCount;
        _team.For(StripeCount, (stripe, _) => Schedule(stripe, lastClass));
    }

    /// <summary>Offers this turn's candidates of some consecutive stripes.</summary>
    [MethodImpl(Compile.Hot)]
    public void TakeTurn<TTaker>(int turn, int firstStripe, int stripes, ref TTaker taker)
        where TTaker : struct, ITurnTaker
    {
        int* rows = stackalloc int[CandidateBatch];
        byte* stripeOf = stackalloc byte[CandidateBatch], states = _graph.States;
        int found = 0;
        for (int number = firstStripe; number < firstStripe + stripes; number++)
        {
            // Filtering without branches first lets the candidates' rows be prefetched.
            Stripe* stripe = _stripes.Pointer + number;
            int* next = stripe->Candidates + stripe->Offered, end = stripe->Candidates + TurnEnd(stripe, turn);
            int* retried = stripe->Candidates, lastRetried = retried + stripe->Retries;
            (stripe->Offered, stripe->Retries) = (TurnEnd(stripe, turn), 0);
            while (retried < lastRetried || next < end)
            {
                int row = retried < lastRetried ? *retried++ : *next++;
                (rows[found], stripeOf[found]) = (row, (byte)number);
                found += states[row] != RowState.Waiting ? 1 : 0;
                if (found == CandidateBatch)
                {
                    Offer(rows, stripeOf, found, turn, ref taker);
                    found = 0;
                }
            }
        }

        Offer(rows, stripeOf, found, turn, ref taker);
    }

    /// <summary>Writes the level's rows in ascending order, returns how many, and counts the degrees of those that are left.</summary>
    public int EndLevel(int[] order, int first)
    {
        int gone = 0;
        foreach (ref Stripe stripe in _stripes.Span[..StripeCount])
        {
            (stripe.GoneBefore, gone) = (gone, gone + stripe.Gone);
        }

        _team.For(StripeCount, (stripe, worker) => Separate(stripe, order.AsSpan(first + _stripes[stripe].GoneBefore, _stripes[stripe].Gone), worker));
        (_live, _spare, LiveCount) = (_spare, _live, LiveCount - gone);
        AddHistograms();
        return gone;
    }

    private int Start(int stripe) => (int)((long)LiveCount * stripe / StripeCount);

    [MethodImpl(Compile.Inline)]
    private int TurnEnd(Stripe* stripe, int turn) => (int)((long)stripe->CandidateCount * (turn + 1) / TurnCount);

    [MethodImpl(Compile.Inline)]
    private int ClassOf(int row) => _isHeld is not null && _isHeld[row] ? Held : _graph.Classes[row];

    [MethodImpl(Compile.Hot)]
    private void Offer<TTaker>(int* rows, byte* stripeOf, int count, int turn, ref TTaker taker)
        where TTaker : struct, ITurnTaker
    {
        for (int at = -12; at < count && count > 0; at++)
        {
            Prefetch.Line(_graph.Rows + rows[Math.Min(at + 12, count - 1)]);
            if (at >= -6)
            {
                LiveRow* soon = _graph.Rows + rows[Math.Min(at + 6, count - 1)];
                Prefetch.Line(soon->Edges);
                Prefetch.Line(soon->Edges + (soon->Count >> 1));
                Prefetch.Line(soon->Edges + soon->Count);
            }

            if (at >= 0)
            {
                Stripe* stripe = _stripes.Pointer + stripeOf[at];
                if (taker.TryEliminate(rows[at], new(turn, stripe->FirstRow)))
                {
                    stripe->Gone++;
                }
                else
                {
                    stripe->Candidates[stripe->Retries++] = rows[at];
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Schedule(int number, int lastClass)
    {
        ReadOnlySpan<int> live = _live.Span[Start(number)..Start(number + 1)];
        int* unsorted = _spare.Pointer + Start(number), candidates = _candidates.Pointer + Start(number), places = stackalloc int[Classes + 1];
        byte* states = _graph.States, classes = _graph.Classes;
        int count = 0;
        foreach (int row in live)
        {
            (states[row], unsorted[count]) = (RowState.Waiting, row);
            count += ClassOf(row) <= lastClass ? 1 : 0;
        }

        new Span<int>(places, lastClass + 2).Clear();
        for (int i = 0; i < count; i++)
        {
            places[classes[unsorted[i]] + 1]++;
        }

        RowPartition.Accumulate(new Span<int>(places, lastClass + 1));
        for (int i = 0; i < count; i++)
        {
            candidates[places[classes[unsorted[i]]]++] = unsorted[i];
        }

        Stripe* stripe = _stripes.Pointer + number;
        *stripe = new() { Candidates = candidates, CandidateCount = count, FirstRow = live[0] };
        for (int turn = 0, i = 0; turn < TurnCount; turn++)
        {
            for (int end = TurnEnd(stripe, turn); i < end; i++)
            {
                states[candidates[i]] = (byte)turn;
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Separate(int number, Span<int> gone, int worker)
    {
        ReadOnlySpan<int> live = _live.Span[Start(number)..Start(number + 1)];
        Span<int> kept = _spare.Span.Slice(Start(number) - _stripes[number].GoneBefore, live.Length - gone.Length);
        byte* states = _graph.States;
        int at = 0, keptCount = 0;

        // Both lists are written for each row, which needs no branch until one of them is full.
        for (; keptCount < kept.Length && at - keptCount < gone.Length; at++)
        {
            kept[keptCount] = gone[at - keptCount] = live[at];
            keptCount += RowState.IsLive(states[live[at]]);
        }

        live[at..].CopyTo(keptCount < kept.Length ? kept[keptCount..] : gone[(at - keptCount)..]);
        foreach (int row in gone)
        {
            states[row] = RowState.GoneEarlier;
        }

        CountClasses(kept, worker);
    }

    [MethodImpl(Compile.Hot)]
    private void CountClasses(ReadOnlySpan<int> rows, int worker)
    {
        int* histogram = _histograms.Pointer + (worker * Classes);
        foreach (int row in rows)
        {
            histogram[ClassOf(row)]++;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void AddHistograms()
    {
        Span<Vector<int>> sums = MemoryMarshal.Cast<int, Vector<int>>(_histogram.AsSpan()), shares = MemoryMarshal.Cast<int, Vector<int>>(_histograms.Span);
        sums.Clear();
        for (int at = 0; at < shares.Length; shares[at++] = default)
        {
            sums[at & (sums.Length - 1)] += shares[at];
        }

        LiveEntries = 0;
        for (int degreeClass = 0; degreeClass < Held; degreeClass++)
        {
            LiveEntries += _histogram[degreeClass] * RowState.LeastDegree(degreeClass);
        }
    }

    /// <summary>It fills a cache line, so that no two workers write to one.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 64)]
    private struct Stripe
    {
        /// <summary>Those that are to try again are written over the first ones.</summary>
        public int* Candidates;
        public int CandidateCount, Offered, Retries, FirstRow, Gone, GoneBefore;
    }
}
