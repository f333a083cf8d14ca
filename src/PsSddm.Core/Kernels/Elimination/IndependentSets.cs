using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>
/// Chooses each level's rows: low in degree, and no two adjacent. Stripes of rows choose greedily side by side, and
/// a row that clashes with an earlier stripe's withdraws. Where clashes are common, one stripe does it all.
/// </summary>
internal sealed unsafe class IndependentSets
{
    private const int Segments = 64;
    private const int Classes = 256;

    /// <summary>The class of rows that may not be chosen, which no degree reaches.</summary>
    private const int Held = Classes - 1;

    /// <summary>Degrees below this are classes of their own; above it there are eight classes an octave.</summary>
    private const int ExactClasses = 32;

    /// <summary>Live rows that make a stripe, or a parallel survey, worth its overhead.</summary>
    private const int RowsPerStripe = 1 << 12;

    private const int MostStripes = 8;
    private const int CandidateBatch = 1024;

    /// <summary>When more than this share of the chosen rows withdraws, the row order has too little locality for stripes.</summary>
    private const double MostWithdrawn = 0.3;

    /// <summary>Rows with a degree up to these quantiles get the first and the second pick. Lower means less fill and more levels.</summary>
    private const double FirstPick = 0.1, SecondPick = 0.3;

    private readonly LiveGraph _graph;
    private readonly Team _team;
    private readonly int _segmentRows;
    private readonly Slab<int> _live, _picked, _histograms;
    private readonly Slab<byte> _classes, _blocked, _chosen;
    private readonly int[] _liveCounts = new int[Segments], _pickedCounts = new int[MostStripes], _keptCounts = new int[MostStripes];
    private readonly long[] _degreeSums = new long[Segments];
    private readonly int[] _histogram = new int[Classes];
    private readonly bool[]? _isHeld;
    private bool _stripesPay = true, _surveyed;

    public IndependentSets(LiveGraph graph, Workspace workspace, bool[]? isHeld = null)
    {
        (_graph, _team, _isHeld, LiveCount) = (graph, workspace.Team, isHeld, graph.RowCount);
        _segmentRows = Team.ChunkCount(graph.RowCount, Segments);
        (_live, _picked) = (workspace.Take<int>(Segments * _segmentRows), workspace.Take<int>(Segments * _segmentRows));
        (_classes, _blocked, _chosen) = (workspace.Take<byte>(Segments * _segmentRows), workspace.Take<byte>(graph.RowCount), workspace.Take<byte>(graph.RowCount));
        _histograms = workspace.Take<int>(Segments * Classes);
        Survey();
    }

    public int LiveCount { get; private set; }

    /// <summary>Live rows that are not held.</summary>
    public int FreeCount => LiveCount - _histogram[Held];

    /// <summary>The sum of the live rows' degrees.</summary>
    public long LiveEntries { get; private set; }

    /// <summary>Drops eliminated rows and counts degrees. Call it after every level.</summary>
    [MethodImpl(Compile.Hot)]
    public void Survey()
    {
        int tasks = LiveCount < RowsPerStripe ? 1 : LiveCount < Segments * RowsPerStripe ? 8 : Segments;
        _team.For(tasks, (task, _) => SurveySegments(task * Segments / tasks, (task + 1) * Segments / tasks, _histograms.Span.Slice(task * Classes, Classes)));
        Array.Clear(_histogram);
        for (int at = 0; at < tasks * Classes; at++)
        {
            _histogram[at % Classes] += _histograms[at];
        }

        (LiveCount, LiveEntries, _surveyed) = (0, 0, true);
        for (int segment = 0; segment < Segments; segment++)
        {
            LiveCount += _liveCounts[segment];
            LiveEntries += _degreeSums[segment];
        }
    }

    /// <summary>Writes the live rows in ascending order.</summary>
    public void CopyLiveRows(Span<int> target)
    {
        for (int segment = 0, at = 0; segment < Segments; at += _liveCounts[segment++])
        {
            _live.Span.Slice(segment * _segmentRows, _liveCounts[segment]).CopyTo(target[at..]);
        }
    }

    /// <summary>Writes the next level's rows in ascending order, and returns how many.</summary>
    public int Choose(Span<int> target)
    {
        int first = Quantile(FirstPick), second = Quantile(SecondPick);
        int stripes = _stripesPay ? 1 << int.Log2(Math.Clamp(LiveCount / RowsPerStripe, 1, MostStripes)) : 1;
        _team.For(stripes, (stripe, _) => Pick(stripe, Segments / stripes, first, second));
        _team.For(stripes, (stripe, _) => Withdraw(stripe, Segments / stripes));

        int picked = 0, kept = 0;
        for (int stripe = 0; stripe < stripes; stripe++)
        {
            _picked.Span.Slice(stripe * (Segments / stripes) * _segmentRows, _keptCounts[stripe]).CopyTo(target[kept..]);
            (picked, kept) = (picked + _pickedCounts[stripe], kept + _keptCounts[stripe]);
        }

        _stripesPay &= picked - kept <= MostWithdrawn * picked;
        return kept;
    }

    [MethodImpl(Compile.Inline)]
    private static int Class(int degree) =>
        degree < ExactClasses ? degree : ExactClasses + ((BitConverter.SingleToInt32Bits(degree) - BitConverter.SingleToInt32Bits(ExactClasses)) >> 20);

    private int Quantile(double share)
    {
        int degreeClass = 0;
        for (int seen = _histogram[0]; seen < share * FreeCount; seen += _histogram[degreeClass])
        {
            degreeClass++;
        }

        return degreeClass;
    }

    [MethodImpl(Compile.Hot)]
    private void SurveySegments(int from, int to, Span<int> histogram)
    {
        histogram.Clear();
        LiveRow* rows = _graph.Rows;
        byte* isGone = _graph.IsGone, blocked = _blocked.Pointer, chosen = _chosen.Pointer;
        for (int segment = from; segment < to; segment++)
        {
            int start = segment * _segmentRows, kept = 0;
            int count = _surveyed ? _liveCounts[segment] : Math.Clamp(_graph.RowCount - start, 0, _segmentRows);
            int* live = _live.Pointer + start;
            for (int i = 0; i < count; i++)
            {
                int row = _surveyed ? live[i] : start + i;
                live[kept] = row;
                kept += 1 - isGone[row];
                blocked[row] = chosen[row] = 0;
            }

            long degrees = 0;
            byte* classes = _classes.Pointer + start;
            for (int i = 0; i < kept; i++)
            {
                int degree = rows[live[i]].Degree;
                degrees += degree;
                histogram[classes[i] = (byte)(_isHeld is not null && _isHeld[live[i]] ? Held : Class(degree))]++;
            }

            (_liveCounts[segment], _degreeSums[segment]) = (kept, degrees);
        }
    }

    /// <summary>Marks rows as chosen: 1, or 2 where an edge leads to an earlier stripe.</summary>
    [MethodImpl(Compile.Hot)]
    private void Pick(int stripe, int segments, int firstClass, int secondClass)
    {
        int low = stripe * segments * _segmentRows, width = segments * _segmentRows, count = 0;
        byte* blocked = _blocked.Pointer, chosen = _chosen.Pointer;
        int* picked = _picked.Pointer + low;
        int* candidates = stackalloc int[CandidateBatch];
        for (int floor = -1, ceiling = firstClass; floor < secondClass; (floor, ceiling) = (ceiling, secondClass))
        {
            for (int segment = stripe * segments; segment < (stripe + 1) * segments; segment++)
            {
                int* live = _live.Pointer + (segment * _segmentRows);
                byte* classes = _classes.Pointer + (segment * _segmentRows);
                for (int i = 0, end = _liveCounts[segment]; i < end;)
                {
                    // Filtering without branches first lets the candidates' rows be prefetched.
                    int found = 0;
                    for (int stop = Math.Min(end, i + CandidateBatch); i < stop; i++)
                    {
                        candidates[found] = live[i];
                        found += (1 - blocked[live[i]]) & ((uint)(classes[i] - floor - 1) < (uint)(ceiling - floor) ? 1 : 0);
                    }

                    for (int k = 0; k < found; k++)
                    {
                        Prefetch.Line(_graph.Rows + candidates[Math.Min(k + 12, found - 1)]);
                        Prefetch.Line(_graph.Rows[candidates[Math.Min(k + 6, found - 1)]].Edges);
                        int row = candidates[k];
                        if (blocked[row] == 0)
                        {
                            int earlier = 0;
                            for (LiveEdge* edge = _graph.Rows[row].Edges, last = edge + _graph.Rows[row].Count; edge < last; edge++)
                            {
                                int offset = edge->Other - low;
                                earlier |= offset;
                                blocked[row + ((edge->Other - row) & -((uint)offset < (uint)width ? 1 : 0))] = 1;
                            }

                            chosen[row] = (byte)(1 + (earlier >>> 31));
                        }
                    }
                }
            }
        }

        for (int segment = stripe * segments; segment < (stripe + 1) * segments; segment++)
        {
            foreach (int row in _live.Span.Slice(segment * _segmentRows, _liveCounts[segment]))
            {
                picked[count] = row;
                count += chosen[row] != 0 ? 1 : 0;
            }
        }

        _pickedCounts[stripe] = count;
    }

    [MethodImpl(Compile.Hot)]
    private void Withdraw(int stripe, int segments)
    {
        int low = stripe * segments * _segmentRows, kept = 0;
        byte* chosen = _chosen.Pointer;
        Span<int> picked = _picked.Span.Slice(low, _pickedCounts[stripe]);
        foreach (int row in picked)
        {
            int clash = 0;
            if (chosen[row] == 2)
            {
                for (LiveEdge* edge = _graph.Rows[row].Edges, last = edge + _graph.Rows[row].Count; edge < last; edge++)
                {
                    clash |= chosen[edge->Other] & ((edge->Other - low) >> 31);
                }
            }

            picked[kept] = row;
            kept += clash == 0 ? 1 : 0;
        }

        _keptCounts[stripe] = kept;
    }
}
