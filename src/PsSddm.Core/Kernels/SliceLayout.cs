using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>
/// Sparse rows stored four at a time with neighbours of about equal length, so that one loop serves four rows and
/// rarely mispredicts. A long row is dealt over the four lanes instead.
/// </summary>
internal static unsafe class SliceLayout
{
    public const int SliceRows = 4;

    /// <summary>A step is four columns and then their four values.</summary>
    public const int StepInts = 8;

    /// <summary>Rows sorted together by length: more means less padding and less locality.</summary>
    public const int Window = 512;

    /// <summary>From this length a row takes a slice of its own, so that a hub never pads its neighbours.</summary>
    public const int LongRow = 64;

    /// <summary>How far ahead, in ints, the entries of x that the steps name are prefetched.</summary>
    public const int GathersAhead = 64;

    /// <summary>And the stream of steps itself.</summary>
    private const int StepsAhead = 1024;

    /// <summary>Sorts each window of a task's rows, longest first, and counts the slices and steps that they will take.</summary>
    [MethodImpl(Compile.Hot)]
    public static (int Slices, int Steps) Arrange(ReadOnlySpan<int> offsets, int from, int to, Span<int> order)
    {
        int[] places = new int[LongRow + 1];
        int slices = 0, steps = 0;
        for (int first = from; first < to; first += Window)
        {
            int last = Math.Min(to, first + Window);
            Array.Clear(places);
            for (int row = first; row < last; row++)
            {
                places[Math.Min(LongRow, offsets[row + 1] - offsets[row])]++;
            }

            for (int length = LongRow, place = first; length >= 0; length--)
            {
                (places[length], place) = (place, place + places[length]);
            }

            for (int row = first; row < last; row++)
            {
                order[places[Math.Min(LongRow, offsets[row + 1] - offsets[row])]++] = row;
            }

            for (int at = first; at < last; slices++)
            {
                int length = offsets[order[at] + 1] - offsets[order[at]];
                steps += length >= LongRow ? Team.ChunkCount(length, SliceRows) : length;
                at += length >= LongRow ? 1 : SliceRows;
            }
        }

        return (slices, steps);
    }

    /// <param name="gatherEnd">Entries of x are prefetched for steps before this one.</param>
    [MethodImpl(Compile.Inline)]
    public static void LookAhead<T>(uint* step, T* x, uint* gatherEnd)
        where T : unmanaged
    {
        Prefetch.Line(step + StepsAhead);
        if (step < gatherEnd)
        {
            Prefetch.Line(x + step[GathersAhead]);
            Prefetch.Line(x + step[GathersAhead + 1]);
            Prefetch.Line(x + step[GathersAhead + 2]);
            Prefetch.Line(x + step[GathersAhead + 3]);
        }
    }
}
