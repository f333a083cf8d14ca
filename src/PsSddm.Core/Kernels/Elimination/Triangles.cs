using System.Runtime.CompilerServices;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Elimination;

/// <summary>Both sweeps of an elimination, on rows in its own order. Those that it did not eliminate come last.</summary>
/// <param name="LevelStarts">Each level's first row, and then the number of rows eliminated.</param>
/// <param name="LevelEntries">Entries of the factor before each level, and then in all.</param>
internal sealed unsafe record Triangles(int[] LevelStarts, int[] LevelEntries, double[] InversePivots, Triangle Forward, Triangle Backward)
{
    /// <summary>Rows come in no order within a window, which hides the stream from the processor, so each announces one in the next.</summary>
    private const int RowsAhead = SliceLayout.Window;

    public int LevelCount => LevelStarts.Length - 1;

    public int Eliminated => LevelStarts[^1];

    public long Bytes => (2L * sizeof(int) * LevelStarts.Length) + (sizeof(double) * (long)InversePivots.Length) + Forward.Bytes + Backward.Bytes;

    /// <summary>y ← (I − R)⁻¹·y, which leaves the first level as it is.</summary>
    [MethodImpl(Compile.Hot)]
    public void SweepForward<T>(Slab<T> y, Team team)
        where T : unmanaged, ILanes<T>
    {
        for (int level = 1; level <= LevelCount; level++)
        {
            Forward.Run(level, y, new Down<T>(y.Pointer), team);
        }
    }

    /// <summary>y ← (I − Rᵀ)⁻¹·y, after the eliminated rows are divided by their pivots.</summary>
    [MethodImpl(Compile.Hot)]
    public void SweepBackward<T>(Slab<T> y, Team team)
        where T : unmanaged, ILanes<T>
    {
        fixed (double* pivots = InversePivots)
        {
            for (int level = LevelCount - 1; level >= 0; level--)
            {
                Backward.Run(level, y, new Up<T>(y.Pointer, pivots), team);
            }
        }
    }

    private readonly struct Down<T>(T* y) : IRowFinisher<T>
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Inline)]
        public void Finish(nint row, T sum) => y[row] += sum;
    }

    private readonly struct Up<T>(T* y, double* inversePivots) : IRowFinisher<T>
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Inline)]
        public void Finish(nint row, T sum)
        {
            Prefetch.Line(inversePivots + row + RowsAhead);
            y[row] = (inversePivots[row] * y[row]) + sum;
        }
    }
}
