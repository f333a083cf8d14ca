using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>
/// Merges a block's rows into small groups by pairing them, and then the pairs (Napov and Notay, 2017). Joining groups
/// with diagonal sums d₁ and d₂ across weight w leaves an error that the smoother damps slowly in proportion to
/// 1 / (w·(1/d₁ + 1/d₂)), and no join may let that exceed a bound. Rows that the smoother handles alone get no group.
/// </summary>
internal sealed unsafe class Grouping
{
    public const int NoGroup = -1;

    /// <summary>A free partner is preferred to one that is already paired unless it is this many times worse.</summary>
    private const float FreePreference = 3;

    /// <summary>A later candidate must be this much better to win, so that near ties keep a regular mesh regular.</summary>
    private const float TieMargin = 1.05f;

    /// <summary>A diagonal counts as at most this many of the row's heaviest edge, or rows of high degree could never pair.</summary>
    private const float MostRivals = 6;

    private readonly int* _groupOf, _nextMember, _target, _touched;
    private readonly Group* _groups;
    private readonly float* _links;
    private readonly int _capacity;

    public Grouping(Workspace workspace, int rows)
    {
        _capacity = rows;

        // One block is large enough to be pooled. Freeing six small ones for each of many workers would be serial.
        int stride = rows + 2;
        _groups = (Group*)workspace.Take<int>(checked(stride * (5 + (sizeof(Group) / sizeof(int))))).Pointer;
        _groupOf = (int*)(_groups + stride);
        _nextMember = _groupOf + stride;
        _target = _nextMember + stride;
        _touched = _target + stride;
        _links = (float*)(_touched + stride);
        new Span<float>(_links, stride).Clear();
    }

    /// <summary>Numbers the block's groups from zero, and returns how many there are.</summary>
    [MethodImpl(Compile.Hot)]
    public int Run(LevelGraph level, int block, Coarsening coarsening, int[] groups)
    {
        LevelGraph.View graph = level.Rows;
        int from = level.Blocks[block], rows = level.Blocks[block + 1] - from;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, _capacity);
        int count = Start(graph, from, rows, coarsening.GroundedShare, coarsening.LeastRivals);
        for (int pass = 0; pass < coarsening.Bounds.Length; pass++)
        {
            count = Pair(graph, from, rows, count, 1 / coarsening.Bounds[pass], areRows: pass == 0);
        }

        for (int row = 0; row < rows; row++)
        {
            groups[from + row] = _groupOf[row] == rows ? NoGroup : _groupOf[row];
        }

        return count;
    }

    /// <summary>Makes each row a group. Number <paramref name="rows"/> stands for all that cannot be joined: rows with no group, and rows of other blocks.</summary>
    [MethodImpl(Compile.Hot)]
    private int Start(LevelGraph.View graph, nint from, int rows, double groundedShare, float leastRivals)
    {
        int count = 0;
        for (int row = 0; row < rows; row++)
        {
            (float diagonal, int heaviest) = (0, 0);
            for (nint entry = graph.Start(from + row), end = graph.End(from + row); entry < end; entry++)
            {
                float weight = graph.Weight(entry);
                (diagonal, heaviest) = (diagonal + weight, Math.Max(heaviest, BitConverter.SingleToInt32Bits(weight)));
            }

            float excess = (float)graph.Excess(from + row), most = MostRivals * BitConverter.Int32BitsToSingle(heaviest), least = leastRivals * BitConverter.Int32BitsToSingle(heaviest);
            bool alone = excess >= groundedShare * (diagonal += excess);
            diagonal = diagonal > least ? diagonal : least;
            (_groups[count].First, _groups[count].Last, _groups[count].Diagonal) = (row, row, diagonal < most ? diagonal : most);
            (_nextMember[row], _groupOf[row]) = (-1, alone ? rows : count);
            count += alone ? 0 : 1;
        }

        _groupOf[rows] = rows;
        return count;
    }

    /// <param name="areRows">Whether every group is still one row, whose neighbours need no summing.</param>
    [MethodImpl(Compile.Hot)]
    private int Pair(LevelGraph.View graph, nint from, int rows, int count, float leastStrength, bool areRows)
    {
        int* target = _target, groupOf = _groupOf, touched = _touched;
        float* links = _links;
        Group* groups = _groups;
        new Span<int>(target, count).Fill(-1);
        target[rows] = rows;

        // Merged groups are written over the front of the old ones, which have all been visited by then.
        int merged = 0;
        for (int group = 0; group < count; group++)
        {
            if (target[group] >= 0)
            {
                continue;
            }

            Group* own = groups + group;
            (int free, int taken) = (-1, -1);
            float ownInverse = 1 / own->Diagonal, freeStrength = leastStrength, takenStrength = leastStrength;
            (nint at, nint last) = areRows ? (graph.Start(from + own->First), graph.End(from + own->First)) : (0, SumLinks(graph, from, (uint)rows, group, own->First));
            for (; at < last; at++)
            {
                int other;
                float link;
                if (areRows)
                {
                    (other, link) = (groupOf[Math.Min((uint)(graph.Column(at) - from), (uint)rows)], graph.Weight(at));
                    if (other == rows)
                    {
                        continue;
                    }
                }
                else
                {
                    link = links[other = touched[at]];
                    links[other] = 0;
                }

                int joined = target[other];
                float strength = link * (ownInverse + (1 / groups[joined < 0 ? other : joined].Diagonal));
                if (joined < 0 && strength > freeStrength)
                {
                    (free, freeStrength) = (other, strength * TieMargin);
                }
                else if (joined >= 0 && strength > takenStrength)
                {
                    (taken, takenStrength) = (joined, strength * TieMargin);
                }
            }

            if (taken >= 0 && (free < 0 || takenStrength > FreePreference * freeStrength))
            {
                Append(groups + taken, own);
                target[group] = taken;
                continue;
            }

            groups[merged] = *own;
            if (free >= 0)
            {
                Append(groups + merged, groups + free);
                target[free] = merged;
            }

            target[group] = merged++;
        }

        for (int row = 0; row < rows; row++)
        {
            groupOf[row] = target[groupOf[row]];
        }

        return merged;
    }

    /// <summary>Sums a group's weights by the group that they lead to, lists those, and returns their number.</summary>
    [MethodImpl(Compile.Hot)]
    private nint SumLinks(in LevelGraph.View given, nint from, uint rows, int group, nint member)
    {
        LevelGraph.View graph = given;
        int* groupOf = _groupOf, touched = _touched;
        float* links = _links;
        nint neighbours = 0;
        for (; member >= 0; member = _nextMember[member])
        {
            for (nint entry = graph.Start(from + member), end = graph.End(from + member); entry < end; entry++)
            {
                uint place = (uint)(graph.Column(entry) - from);
                if (place < rows && groupOf[place] is var other && other != group && other != rows)
                {
                    touched[neighbours] = other;
                    neighbours += ((int*)links)[other] == 0 ? 1 : 0;
                    links[other] += graph.Weight(entry);
                }
            }
        }

        return neighbours;
    }

    [MethodImpl(Compile.Inline)]
    private void Append(Group* group, Group* tail)
    {
        _nextMember[group->Last] = tail->First;
        group->Last = tail->Last;
        group->Diagonal += tail->Diagonal;
    }

    private struct Group
    {
        public int First, Last;
        public float Diagonal;
    }
}
