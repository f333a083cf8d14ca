using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using PsSddm.Kernels.Stencils;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Aggregation;

/// <summary>
/// A level on a regular grid. It smooths by damped Jacobi steps, whose rows do not wait for each other. They are so much
/// cheaper than sweeps that it takes several, and can then afford larger groups.
/// </summary>
/// <param name="Dampings">One for each step before the correction, and again after it.</param>
/// <param name="Boost">Multiplies the correction. Constants on groups have more energy than the smooth error that they stand for.</param>
internal sealed record StencilLevel(Stencil Stencil, int[] Blocks, int[] Groups, int[] BlockGroups, double Gain, (double A, double B) Polynomial, double[] Dampings, double Boost)
    : GroupedLevel(Blocks, Groups, BlockGroups, Gain, Polynomial)
{
    public override long NonZeroCount => Stencil.NonZeroCount;

    public override long Bytes => base.Bytes + Stencil.Bytes;

    public override ILinearOperator<T> Bind<T>(ILinearOperator<T>? next, Workspace workspace) => new Bound<T>(this, next, workspace);

    private sealed unsafe class Bound<T>(StencilLevel level, ILinearOperator<T>? next, Workspace workspace) : ILinearOperator<T>
        where T : unmanaged, ILanes<T>
    {
        private readonly Slab<T> _other = workspace.Take<T>(level.RowCount), _grouped = level.TakeSlots<T>(workspace), _corrections = level.TakeSlots<T>(workspace);
        private readonly Slab<T> _secondInput = workspace.Take<T>(level.Polynomial.B == 0 ? 0 : level.RowCount);

        [MethodImpl(Compile.Hot)]
        public void Apply(Slab<T> input, Slab<T> output)
        {
            T* b = input.Checked(level.RowCount), x = output.Checked(level.RowCount);
            Cycle(level.Gain, b, x);
            if (level.Polynomial.B != 0)
            {
                Pass(x, new Residual<T>(level.Polynomial.A / level.Polynomial.B, b, _secondInput.Pointer));
                Cycle(level.Polynomial.B, _secondInput.Pointer, x);
            }
        }

        [MethodImpl(Compile.Hot)]
        private void Cycle(double gain, T* b, T* output)
        {
            // Every step but the first changes vectors, an odd number of times in all.
            T* x = _other.Pointer, spare = output;
            Pass(b, new Start<T>(gain * (float)level.Dampings[0], x));
            Relax(1, gain, b, ref x, ref spare);
            if (next is not null)
            {
                var down = new Restrict<T>(level, gain, b, x, _grouped.Pointer);
                workspace.Team.Run(ref down, level.BlockCount);
                next.Apply(_grouped, _corrections);
                var up = new Prolong<T>(level, _corrections.Pointer, x);
                workspace.Team.Run(ref up, level.Stencil.TaskCount);
            }

            Relax(0, gain, b, ref x, ref spare);
        }

        private void Relax(int firstStep, double gain, T* b, ref T* x, ref T* spare)
        {
            for (int step = firstStep; step < level.Dampings.Length; step++)
            {
                T* from = x;
                Pass(from, new Jacobi<T>(gain, (float)level.Dampings[step], b, spare));
                x = spare;
                spare = from;
            }
        }

        private void Pass<TStep>(T* x, TStep step)
            where TStep : struct, IStencilStep
        {
            var job = new Tasks<T, TStep>(level.Stencil, x, step);
            workspace.Team.Run(ref job, level.Stencil.TaskCount);
        }
    }

    private readonly unsafe struct Tasks<T, TStep>(Stencil stencil, T* x, TStep step) : IJob
        where T : unmanaged, ILanes<T>
        where TStep : struct, IStencilStep
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker) => StencilWalk.RunTask(stencil, task, x, step);
    }

    /// <summary>The step from zero, which walks over b.</summary>
    private readonly unsafe struct Start<T>(double factor, T* result) : IStencilStep
        where T : unmanaged
    {
        public static bool Multiplies => false;

        [MethodImpl(Compile.Inline)]
        public void Take<TRegister>(nint row, TRegister own, TRegister image, TRegister inverse)
            where TRegister : unmanaged, ILanes<TRegister> => *(TRegister*)(result + row) = inverse * (factor * own);
    }

    private readonly unsafe struct Jacobi<T>(double gain, float damping, T* b, T* result) : IStencilStep
        where T : unmanaged
    {
        public static bool Multiplies => true;

        [MethodImpl(Compile.Inline)]
        public void Take<TRegister>(nint row, TRegister own, TRegister image, TRegister inverse)
            where TRegister : unmanaged, ILanes<TRegister> => *(TRegister*)(result + row) = own + (damping * inverse * ((gain * *(TRegister*)(b + row)) - image));
    }

    private readonly unsafe struct Residual<T>(double gain, T* b, T* result) : IStencilStep
        where T : unmanaged
    {
        public static bool Multiplies => true;

        [MethodImpl(Compile.Inline)]
        public void Take<TRegister>(nint row, TRegister own, TRegister image, TRegister inverse)
            where TRegister : unmanaged, ILanes<TRegister> => *(TRegister*)(result + row) = (gain * *(TRegister*)(b + row)) - image;
    }

    /// <summary>Sums a block's residual by group, in strips that stay in the nearest cache.</summary>
    private readonly unsafe struct Restrict<T>(StencilLevel level, double gain, T* b, T* x, T* grouped) : IJob
        where T : unmanaged, ILanes<T>
    {
        private const int StripTiles = 32, StripRows = StripTiles * Stencil.TileRows;

        [MethodImpl(Compile.Hot)]
        public void Execute(int block, int worker)
        {
            T* strip = stackalloc T[StripRows], sums = grouped;
            new Span<T>(sums + level.BlockGroups[block], level.BlockGroups[block + 1] - level.BlockGroups[block]).Clear();
            fixed (int* groups = level.Groups)
            {
                for (nint row = level.Blocks[block], last = level.Blocks[block + 1]; row < last;)
                {
                    int tile = (int)(row / Stencil.TileRows), end = (int)Math.Min(last, (tile * (long)Stencil.TileRows) + StripRows);
                    T* residual = strip - (tile * Stencil.TileRows);
                    StencilWalk.Run(level.Stencil, tile, Team.ChunkCount(end, Stencil.TileRows), x, new Residual<T>(gain, b, residual));
                    Add(groups + row, residual + row, end - row, sums);
                    row = end;
                }
            }
        }
    }

    /// <summary>Adds rows to their groups. Where neighbours pair up, as they mostly do, a pair goes as one.</summary>
    [MethodImpl(Compile.Hot)]
    private static unsafe void Add<T>(int* groups, T* rows, nint count, T* sums)
        where T : unmanaged, ILanes<T>
    {
        for (int* end = groups + count; groups < end;)
        {
            if (groups + 8 <= end && Vector256.Load(groups).AsUInt64() is var pairs && pairs >> 32 == (pairs & Vector256.Create((ulong)uint.MaxValue)))
            {
                sums[groups[0]] += rows[0] + rows[1];
                sums[groups[4]] += rows[4] + rows[5];
                sums[groups[2]] += rows[2] + rows[3];
                sums[groups[6]] += rows[6] + rows[7];
                groups += 8;
                rows += 8;
                continue;
            }

            // An odd number, after which pairs that were out of step are in step.
            for (int* stop = groups + 7 < end ? groups + 7 : end; groups < stop;)
            {
                sums[*groups++] += *rows++;
            }
        }
    }

    private readonly unsafe struct Prolong<T>(StencilLevel level, T* corrections, T* output) : IJob
        where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Compile.Hot)]
        public void Execute(int task, int worker)
        {
            T* e = corrections, x = output;
            T boost = T.All(level.Boost);
            fixed (int* groups = level.Groups)
            {
                for (nint rows = level.Stencil.TaskTiles * Stencil.TileRows, row = task * rows, last = Math.Min(level.RowCount, row + rows); row < last;)
                {
                    nint end = Math.Min(last, row + EightSingles.Width);
                    if (typeof(T) == typeof(OneSingle) && Avx2.IsSupported && end - row == EightSingles.Width && TryShuffle(groups + row, (float*)e, Unsafe.BitCast<T, float>(boost), (float*)x + row))
                    {
                        row = end;
                    }

                    for (; row < end; row++)
                    {
                        x[row] += boost * e[groups[row]];
                    }
                }
            }
        }

        /// <summary>Eight rows at once, if their groups lie within one register. The spare slots leave room to read it.</summary>
        [MethodImpl(Compile.Inline)]
        private static bool TryShuffle(int* groups, float* e, float boost, float* x)
        {
            Vector256<int> places = Vector256.Load(groups) - Vector256.Create(*groups);
            if ((places & Vector256.Create(-EightSingles.Width)) != Vector256<int>.Zero)
            {
                return false;
            }

            (Vector256.Load(x) + (boost * Avx2.PermuteVar8x32(Vector256.Load(e + *groups), places))).Store(x);
            return true;
        }
    }
}
