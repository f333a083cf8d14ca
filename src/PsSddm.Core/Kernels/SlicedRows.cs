using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;
using static PsSddm.Kernels.SliceLayout;

namespace PsSddm.Kernels;

internal readonly record struct RowEntry(int Column, float Value);

/// <summary>What to do with a row's sum of value × x[column]. Called once a row, on any thread.</summary>
internal interface IRowFinisher<T>
    where T : unmanaged, ILanes<T>
{
    void Finish(nint row, T sum);
}

/// <summary>Sparse single-precision rows in a <see cref="SliceLayout"/>.</summary>
internal sealed unsafe partial class SlicedRows
{
    /// <summary>How far ahead the rows' own entries of x are prefetched, which finishers mostly update.</summary>
    private const int SlicesAhead = 8;

    /// <summary>More tasks even out a level, and cut its streams shorter.</summary>
    private const int TasksPerWorker = 4;

    private const int NoRow = -1;

    /// <summary>In a slice's second place: all four lanes belong to the first row.</summary>
    private const int SameRow = -2;

    private readonly int[] _taskSlices;
    private readonly int[] _sliceSteps;
    private readonly int[] _sliceRows;
    private readonly int[] _steps;

    private SlicedRows(int rows, int columns, int[] taskSlices, int[] sliceSteps, int[] sliceRows, int[] steps) =>
        (RowCount, ColumnCount, _taskSlices, _sliceSteps, _sliceRows, _steps) = (rows, columns, taskSlices, sliceSteps, sliceRows, steps);

    public int RowCount { get; }

    public int ColumnCount { get; }

    public int TaskCount => _taskSlices.Length - 1;

    public long Bytes => sizeof(int) * ((long)_taskSlices.Length + _sliceSteps.Length + _sliceRows.Length + _steps.Length);

    /// <summary>Sums and finishes the rows of some tasks, in parallel. They must not read what they write.</summary>
    [MethodImpl(Compile.Hot)]
    public void Multiply<T, TFinisher>(Slab<T> x, TFinisher finisher, int firstTask, int tasks, Team team)
        where T : unmanaged, ILanes<T>
        where TFinisher : struct, IRowFinisher<T>
    {
        // Consecutive tasks join into longer streams where the team has no use for so many.
        int joined = Team.ChunkCount(tasks, TasksPerWorker * team.Size);
        var job = new MultiplyJob<T, TFinisher>(this, x.Checked(ColumnCount), finisher, firstTask, firstTask + tasks, joined);
        team.Run(ref job, tasks == 0 ? 0 : Team.ChunkCount(tasks, joined));
    }

    public void Save(IArrayWriter writer)
    {
        writer.Write<int>(_taskSlices);
        writer.Write<int>(_sliceSteps);
        writer.Write<int>(_sliceRows);
        writer.Write<int>(_steps);
    }

    public static SlicedRows Load(IArrayReader reader, int rows, int columns)
    {
        var loaded = new SlicedRows(rows, columns, reader.Read<int>(), reader.Read<int>(), reader.Read<int>(), reader.Read<int>());
        int slices = loaded._sliceSteps.Length - 1;
        reader.Require(loaded._steps.Length % StepInts == 0 && (long)slices * SliceRows == loaded._sliceRows.Length, "whole slices of rows");
        reader.RequireOffsets(loaded._taskSlices, slices, "tasks");
        reader.RequireOffsets(loaded._sliceSteps, loaded._steps.Length / StepInts, "slices");
        reader.Require(loaded.HoldsEveryRowOnce(), "every row of a level once");
        bool valid = true;
        reader.Team.ForRanges(loaded._steps.Length, 1 << 18, (from, to, _) =>
        {
            if (!loaded.StepsAreValid(from, to))
            {
                valid = false;
            }
        });
        reader.Require(valid, "columns inside the level and finite values");
        return loaded;
    }

    [MethodImpl(Compile.Hot)]
    private bool HoldsEveryRowOnce()
    {
        bool[] seen = new bool[RowCount];
        int found = 0;
        for (int at = 0; at < _sliceRows.Length; at++)
        {
            int row = _sliceRows[at];
            if ((uint)row < (uint)RowCount && !seen[row] && (at % SliceRows == 0 || _sliceRows[at - 1] >= 0))
            {
                (seen[row], found) = (true, found + 1);
            }
            else if (at % SliceRows == 0 || !(row == NoRow || (row == SameRow && at % SliceRows == 1)))
            {
                return false;
            }
        }

        return found == RowCount;
    }

    [MethodImpl(Compile.Hot)]
    private bool StepsAreValid(int from, int to)
    {
        Vector128<uint> bad = default, limit = Vector128.Create((uint)ColumnCount), infinite = Vector128.Create(0x7F800000u);
        for (int at = from; at < to; at += StepInts)
        {
            bad |= Vector128.GreaterThanOrEqual(Vector128.Create(_steps, at).AsUInt32(), limit);
            bad |= Vector128.Equals(Vector128.Create(_steps, at + SliceRows).AsUInt32() & infinite, infinite);
        }

        return bad == default;
    }

    private readonly struct MultiplyJob<T, TFinisher>(SlicedRows matrix, T* input, TFinisher rowFinisher, int firstTask, int endTask, int joined) : IJob
        where T : unmanaged, ILanes<T>
        where TFinisher : struct, IRowFinisher<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            T* x = input;
            TFinisher finisher = rowFinisher;
            nint slice = matrix._taskSlices[firstTask + (task * joined)], lastSlice = matrix._taskSlices[Math.Min(endTask, firstTask + ((task + 1) * joined))];
            fixed (int* steps = matrix._steps, sliceSteps = matrix._sliceSteps, sliceRows = matrix._sliceRows)
            {
                uint* step = (uint*)steps + ((nint)sliceSteps[slice] * StepInts);
                uint* gatherEnd = (long)matrix.ColumnCount * sizeof(T) > Prefetch.CachedBytes ? (uint*)steps + matrix._steps.Length - GathersAhead : null;
                for (; slice < lastSlice; slice++)
                {
                    uint* end = (uint*)steps + ((nint)sliceSteps[slice + 1] * StepInts);
                    if (gatherEnd != null && slice + SlicesAhead < lastSlice)
                    {
                        int* soon = sliceRows + ((slice + SlicesAhead) * SliceRows);
                        Prefetch.Line(x + soon[0]);
                        Prefetch.Line(x + soon[1]);
                        Prefetch.Line(x + soon[2]);
                        Prefetch.Line(x + soon[3]);
                    }

                    T s0 = default, s1 = default, s2 = default, s3 = default;
                    if (typeof(T) == typeof(OneLane) && Vector256.IsHardwareAccelerated)
                    {
                        double* values = (double*)x;
                        Vector256<double> sums = default;
                        for (; step < end; step += StepInts)
                        {
                            LookAhead(step, x, gatherEnd);
                            Vector256<double> gathered = Vector256.Create(values[step[0]], values[step[1]], values[step[2]], values[step[3]]);
                            sums += Vector256.WidenLower(Vector128.Load((float*)step + SliceRows).ToVector256Unsafe()) * gathered;
                        }

                        (s0, s1, s2, s3) = (T.All(sums[0]), T.All(sums[1]), T.All(sums[2]), T.All(sums[3]));
                    }
                    else if (typeof(T) == typeof(OneSingle) && Vector128.IsHardwareAccelerated)
                    {
                        float* values = (float*)x;
                        Vector128<float> sums = default;
                        for (; step < end; step += StepInts)
                        {
                            LookAhead(step, x, gatherEnd);
                            sums += Vector128.Load((float*)step + SliceRows) * Vector128.Create(values[step[0]], values[step[1]], values[step[2]], values[step[3]]);
                        }

                        (s0, s1, s2, s3) = (Unsafe.BitCast<float, T>(sums[0]), Unsafe.BitCast<float, T>(sums[1]), Unsafe.BitCast<float, T>(sums[2]), Unsafe.BitCast<float, T>(sums[3]));
                    }
                    else
                    {
                        for (; step < end; step += StepInts)
                        {
                            LookAhead(step, x, gatherEnd);
                            s0 += ((float*)step)[4] * x[step[0]];
                            s1 += ((float*)step)[5] * x[step[1]];
                            s2 += ((float*)step)[6] * x[step[2]];
                            s3 += ((float*)step)[7] * x[step[3]];
                        }
                    }

                    int* rows = sliceRows + (slice * SliceRows);
                    if (rows[1] == SameRow)
                    {
                        s0 = s0 + s1 + (s2 + s3);
                    }

                    finisher.Finish(rows[0], s0);
                    if (rows[1] >= 0)
                    {
                        finisher.Finish(rows[1], s1);
                    }

                    if (rows[2] >= 0)
                    {
                        finisher.Finish(rows[2], s2);
                    }

                    if (rows[3] >= 0)
                    {
                        finisher.Finish(rows[3], s3);
                    }
                }
            }
        }
    }
}
