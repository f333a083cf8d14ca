using System.Numerics;
using System.Runtime.CompilerServices;
using PsSddm.Graphs;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>
/// Turns the edges that parallel tasks post into a level's rows. Each post is sorted into buckets of rows, and each
/// bucket is then merged in cache, in the order of the posts: both ends of an edge add its copies in the same order.
/// </summary>
internal sealed class SplittingAssembler
{
    /// <summary>2^this rows share a bucket, unless that makes too many: larger buckets leave the cache, smaller ones scatter the posts.</summary>
    private const int LeastBucketShift = 9;

    private const int MostBucketsShift = 10;

    private readonly Workspace _workspace;

    /// <summary>Holds one level's posts and merged buckets. Later levels are mostly much smaller.</summary>
    private readonly Workspace _ofLevel;
    private readonly Slab<Edge>[] _posts;
    private readonly int[][] _postBuckets;
    private readonly Slab<RowEntry>[] _merged = new Slab<RowEntry>[2 << MostBucketsShift];
    private readonly Scratch?[] _scratch;
    private readonly int _mostRows;
    private int _shift, _buckets;

    /// <param name="mostTasks">How many tasks may post at once.</param>
    public SplittingAssembler(int mostRows, int mostTasks, Workspace workspace)
    {
        (_workspace, _ofLevel, _mostRows, _scratch) = (workspace, workspace.Inner(), mostRows, new Scratch[workspace.Team.Size]);
        (_posts, _postBuckets) = (new Slab<Edge>[2 * mostTasks], new int[2 * mostTasks][]);
    }

    /// <summary>There are twice as many slots, so that a second round of tasks can add to the first.</summary>
    public int Tasks { get; private set; }

    /// <summary>Comes before a level's posts.</summary>
    public void Resize(int rows, int tasks)
    {
        (Tasks, _shift) = (tasks, BucketShift(rows));
        _buckets = Team.ChunkCount(rows, 1 << _shift);
        for (int slot = 0; slot < 2 * tasks; slot++)
        {
            _postBuckets[slot] = new int[_buckets + 2];
        }
    }

    /// <summary>Fills one slot. The edges join different rows.</summary>
    [MethodImpl(Compile.Hot)]
    public void Post(int slot, ReadOnlySpan<Edge> edges)
    {
        (int[] starts, int shift) = (_postBuckets[slot], _shift);
        foreach (ref readonly Edge edge in edges)
        {
            starts[(edge.From >> shift) + 2]++;
            starts[(edge.To >> shift) + 2]++;
        }

        RowPartition.Accumulate(starts);
        Span<Edge> halves = (_posts[slot] = _ofLevel.Take<Edge>(2 * edges.Length)).Span;
        foreach (ref readonly Edge edge in edges)
        {
            halves[starts[(edge.From >> shift) + 1]++] = edge;
            halves[starts[(edge.To >> shift) + 1]++] = new Edge(edge.To, edge.From, edge.Weight);
        }
    }

    /// <summary>Gives a level, whose loops and excess are set, exactly these edges.</summary>
    public void Assemble(Splitting level, EdgeList edges)
    {
        _workspace.Team.For(Tasks, (task, _) => Post(task, edges.Edges[(int)((long)edges.Count * task / Tasks)..(int)((long)edges.Count * (task + 1) / Tasks)]));
        Assemble(level);
    }

    /// <summary>Gives a level, whose loops and excess are set, the edges posted since the last call, and derives its diagonal.</summary>
    public void Assemble(Splitting level)
    {
        int[] starts = new int[_buckets + 1];
        _workspace.Team.For(_buckets, (bucket, worker) => starts[bucket + 1] = Merge(level, bucket, _scratch[worker] ??= new Scratch(_mostRows, 1 << BucketShift(_mostRows))));
        for (int bucket = 0; bucket < _buckets; bucket++)
        {
            starts[bucket + 1] = (long)starts[bucket] + starts[bucket + 1] <= Array.MaxLength
                ? starts[bucket] + starts[bucket + 1]
                : throw new SddmException(SddmError.LimitExceeded, "A level of the chain would hold more than a billion edges, which is the limit.");
        }

        level.Reserve(starts[^1]);
        level.Offsets[0] = 0;
        _workspace.Team.For(_buckets, [MethodImpl(Compile.Hot)] (bucket, _) =>
        {
            _merged[bucket].Span[..(starts[bucket + 1] - starts[bucket])].CopyTo(level.Entries.Span[starts[bucket]..]);
            foreach (ref int offset in level.Offsets.Span.Slice((bucket << _shift) + 1, RowsIn(bucket, level)))
            {
                offset += starts[bucket];
            }
        });
        Array.ForEach(_postBuckets[..(2 * Tasks)], Array.Clear);
        Array.Clear(_posts);
        _ofLevel.Dispose();
    }

    private static int BucketShift(int rows) => Math.Max(LeastBucketShift, BitOperations.Log2((uint)rows) - MostBucketsShift);

    private int RowsIn(int bucket, Splitting level) => Math.Min(1 << _shift, level.RowCount - (bucket << _shift));

    /// <summary>A worker's buffers grow with room to spare, and then serve every later bucket.</summary>
    private Span<T> AtLeast<T>(ref Slab<T> buffer, int length)
        where T : unmanaged => (buffer.Length >= length ? buffer : buffer = _workspace.Take<T>(length + (length / 2))).Span;

    /// <summary>Gathers a bucket's posts row by row. Afterwards <c>ends[i]</c> is where its row i ends.</summary>
    [MethodImpl(Compile.Hot)]
    private Span<Edge> Collect(int bucket, Scratch scratch)
    {
        (int[] ends, int first) = (scratch.Ends, bucket << _shift);
        Array.Clear(ends);
        for (int slot = 0; slot < 2 * Tasks; slot++)
        {
            foreach (ref Edge half in _posts[slot].Span[_postBuckets[slot][bucket].._postBuckets[slot][bucket + 1]])
            {
                ends[half.From - first + 1]++;
            }
        }

        RowPartition.Accumulate(ends);
        Span<Edge> halves = AtLeast(ref scratch.Halves, ends[^1])[..ends[^1]];
        for (int slot = 0; slot < 2 * Tasks; slot++)
        {
            foreach (ref Edge half in _posts[slot].Span[_postBuckets[slot][bucket].._postBuckets[slot][bucket + 1]])
            {
                halves[ends[half.From - first]++] = half;
            }
        }

        return halves;
    }

    /// <summary>Finishes a bucket's rows, with offsets that count from its own start, and returns their entries.</summary>
    [MethodImpl(Compile.Hot)]
    private int Merge(Splitting level, int bucket, Scratch scratch)
    {
        Span<Edge> halves = Collect(bucket, scratch);
        Span<RowEntry> merged = (_merged[bucket] = _ofLevel.Take<RowEntry>(halves.Length)).Span, unsorted = AtLeast(ref scratch.Unsorted, halves.Length);
        int[] places = scratch.Places;
        int written = 0;
        for (int index = 0, start = 0, rows = RowsIn(bucket, level); index < rows; start = scratch.Ends[index++])
        {
            Span<Edge> own = halves[start..scratch.Ends[index]];
            int count = 0, row = (bucket << _shift) + index;
            foreach (Edge half in own)
            {
                int place = places[half.To];
                if (place > 0)
                {
                    own[place - 1] = half with { Weight = own[place - 1].Weight + half.Weight };
                }
                else
                {
                    own[count] = half;
                    places[half.To] = ++count;
                }
            }

            double inverseUnit = 1 / level.Units[row], degree = 0;
            for (int i = 0; i < count; i++)
            {
                float value = (float)(own[i].Weight * inverseUnit);
                (unsorted[i], places[own[i].To], degree) = (new RowEntry(own[i].To, value), 0, degree + value);
            }

            level.Finish(row, unsorted[..count], merged.Slice(written, count), degree, scratch.Keys);
            level.Offsets[row + 1] = written += count;
        }

        return written;
    }

    private sealed class Scratch(int rows, int bucketRows)
    {
        /// <summary>One more than each column's place in the row at hand, and otherwise zero.</summary>
        public readonly int[] Places = new int[rows];
        public readonly int[] Ends = new int[bucketRows + 1];
        public readonly int[] Keys = new int[Splitting.SortKeys];
        public Slab<Edge> Halves;
        public Slab<RowEntry> Unsorted;
    }
}
