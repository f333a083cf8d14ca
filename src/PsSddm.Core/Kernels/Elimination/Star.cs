using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>One worker's view of a row: its distinct live neighbours, lightest first.</summary>
internal sealed unsafe class Star(Workspace workspace)
{
    /// <summary>Up to 2^this neighbours are ranked by vector comparisons, which never mispredict but take quadratic time.</summary>
    private const int RankBits = 8;

    private int _capacity;
    private LiveEdge* _edges;
    private Spoke* _merged;
    private int* _slots;
    private long* _keys;

    public Spoke* Spokes { get; private set; }

    public double* Weights { get; private set; }

    /// <summary>Room for a note to each neighbour.</summary>
    public RowEliminator.Note* Notes => (RowEliminator.Note*)_merged;

    /// <summary>As many spare doubles as there are spokes.</summary>
    public double* Scratch => (double*)_keys;

    /// <summary>Fills <see cref="Spokes"/> and <see cref="Weights"/>, and returns their length, or −1 if the row must sit out this turn.</summary>
    [MethodImpl(Compile.Hot)]
    public int Gather(LiveGraph graph, LiveRow* row, Turn turn)
    {
        if (row->Count >= _capacity)
        {
            Reserve(row->Count);
        }

        int edges = graph.CopyLiveEdges(row, _edges, turn, out int clash);
        if (clash < 0)
        {
            return -1;
        }

        if (edges <= 2 && (edges < 2 || _edges[0].Other != _edges[1].Other))
        {
            return Pair(edges);
        }

        int count = Merge(edges);
        if (count <= 1 << RankBits)
        {
            Rank(count);
        }
        else
        {
            Sort(count);
        }

        return count;
    }

    private void Reserve(int edges)
    {
        _capacity = (int)BitOperations.RoundUpToPowerOf2((uint)edges + 64);
        _edges = workspace.Take<LiveEdge>(_capacity).Pointer;
        _merged = workspace.Take<Spoke>(_capacity).Pointer;
        _slots = workspace.TakeZeroed<int>(8 * _capacity).Pointer;
        _keys = workspace.Take<long>(_capacity).Pointer;
        Spokes = workspace.Take<Spoke>(_capacity).Pointer;
        Weights = workspace.Take<double>(_capacity).Pointer;
    }

    /// <summary>Most rows of a sparse graph go with one or two edges, which need no table and one comparison.</summary>
    [MethodImpl(Compile.Inline)]
    private int Pair(int edges)
    {
        const int Leading = int.MaxValue & (-1 << RankBits);
        int lighter = (edges >> 1) & ((_edges[1].Bits & Leading) < (_edges[0].Bits & Leading) ? 1 : 0);
        (LiveEdge first, LiveEdge second) = (_edges[lighter], _edges[lighter ^ 1]);
        (Spokes[0], Weights[0], Spokes[1], Weights[1]) = (Spoke.Of(first), first.Weight, Spoke.Of(second), second.Weight);
        return edges;
    }

    /// <summary>Adds parallel edges together through a sparse hash table, which it leaves empty again.</summary>
    [MethodImpl(Compile.Inline)]
    private int Merge(int edges)
    {
        int bits = BitOperations.Log2((uint)edges + 32) + 3, mask = (1 << bits) - 1, count = 0;
        int* slots = _slots;
        Spoke* merged = _merged;
        for (LiveEdge* edge = _edges, end = edge + edges; edge < end; edge++)
        {
            int other = edge->Other, slot = (int)(((uint)other * 0x9E3779B1u) >> (32 - bits));
            merged[count] = new Spoke { Row = other };
            int place;
            while (true)
            {
                // A slot holds its place plus one; an empty one stands for the new spoke at the end.
                int held = slots[slot];
                place = held - 1 + ((count + 1) & ((held - 1) >> 31));
                if (merged[place].Row == other)
                {
                    break;
                }

                slot = (slot + 1) & mask;
            }

            slots[slot] = place + 1;
            count += place == count ? 1 : 0;
            Spoke* spoke = merged + place;
            spoke->Weight += edge->Weight;
            spoke->Edges++;
            spoke->Originals += edge->Bits >>> 31;
            spoke->Slot = slot;
        }

        for (int i = 0; i < count; i++)
        {
            slots[merged[i].Slot] = 0;
        }

        return count;
    }

    /// <summary>Orders by the weights' leading bits, which is all that sampling needs.</summary>
    [MethodImpl(Compile.Inline)]
    private void Rank(int count)
    {
        int* keys = (int*)_keys;
        Spoke* merged = _merged;
        for (int i = 0; i < count; i++)
        {
            keys[i] = (LiveEdge.Pack(merged[i].Weight) & (-1 << RankBits)) | i;
        }

        Vector256.Create(int.MaxValue).Store(keys + count);
        for (int i = 0; i < count; i++)
        {
            Vector256<int> key = Vector256.Create(keys[i]);
            int rank = 0;
            for (int j = 0; j < count; j += Vector256<int>.Count)
            {
                rank += BitOperations.PopCount(Vector256.GreaterThan(key, Vector256.Load(keys + j)).ExtractMostSignificantBits());
            }

            (Spokes[rank], Weights[rank]) = (merged[i], merged[i].Weight);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Sort(int count)
    {
        for (int i = 0; i < count; i++)
        {
            _keys[i] = ((long)LiveEdge.Pack(_merged[i].Weight) << 32) | (uint)i;
        }

        new Span<long>(_keys, count).Sort();
        for (int i = 0; i < count; i++)
        {
            (Spokes[i], Weights[i]) = (_merged[(int)_keys[i]], _merged[(int)_keys[i]].Weight);
        }
    }

    /// <summary>A neighbour, with the parallel edges that lead to it and how many of those the original graph had.</summary>
    internal struct Spoke
    {
        public double Weight;
        public int Row;
        public int Edges;
        public int Originals;

        /// <summary>Its place in the hash table.</summary>
        public int Slot;

        [MethodImpl(Compile.Inline)]
        public static Spoke Of(LiveEdge edge) => new() { Row = edge.Other, Edges = 1, Originals = edge.Bits >>> 31 };
    }
}
