using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Stencils;

/// <summary>What a pass over a stencil does with M·x.</summary>
internal unsafe interface IStencilStep
{
    /// <summary>Whether it needs M·x at all.</summary>
    static abstract bool Multiplies { get; }

    /// <summary>Takes a register of rows from <paramref name="row"/> on.</summary>
    void Take<TRegister>(nint row, TRegister own, TRegister image, TRegister inverse)
        where TRegister : unmanaged, ILanes<TRegister>;
}

/// <summary>The one loop over a <see cref="Stencil"/>. A row gets the same bits in a register of rows, alone, and as a lane of a block.</summary>
internal static unsafe class StencilWalk
{
    [MethodImpl(Compile.Inline)]
    public static void RunTask<T, TStep>(Stencil stencil, int task, T* x, TStep step)
        where T : unmanaged, ILanes<T>
        where TStep : struct, IStencilStep => Run(stencil, task * stencil.TaskTiles, Math.Min(stencil.Tiles.Length, (task + 1) * stencil.TaskTiles), x, step);

    /// <summary>Gives a step the rows of some tiles.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Run<T, TStep>(Stencil stencil, int firstTile, int endTile, T* x, TStep step)
        where T : unmanaged, ILanes<T>
        where TStep : struct, IStencilStep
    {
        for (int tile = firstTile, end; tile < endTile; tile = end)
        {
            int part = tile / Stencil.PartTiles;
            end = Math.Min(endTile, (part + 1) * Stencil.PartTiles);
            if (typeof(T) == typeof(OneSingle) && Vector512.IsHardwareAccelerated)
            {
                Tiles<T, SixteenSingles, TStep>(stencil, stencil.Part(part), tile, end, x, step);
            }
            else if (typeof(T) == typeof(OneSingle))
            {
                Tiles<T, EightSingles, TStep>(stencil, stencil.Part(part), tile, end, x, step);
            }
            else if (typeof(T) == typeof(OneLane))
            {
                Tiles<T, EightLanes, TStep>(stencil, stencil.Part(part), tile, end, x, step);
            }
            else
            {
                Tiles<T, T, TStep>(stencil, stencil.Part(part), tile, end, x, step);
            }
        }

        GC.KeepAlive(stencil);
    }

    [MethodImpl(Compile.Hot)]
    private static void Tiles<T, TRegister, TStep>(Stencil stencil, int* fields, nint firstTile, nint endTile, T* x, TStep given)
        where T : unmanaged, ILanes<T>
        where TRegister : unmanaged, ILanes<TRegister>
        where TStep : struct, IStencilStep
    {
        TStep step = given;
        nint lastStart = stencil.RowCount - Stencil.TileRows;
        fixed (int* tiles = stencil.Tiles)
        {
            for (nint number = firstTile; number < endTile; number++)
            {
                var tile = (Stencil.Tile*)(fields + tiles[number]);
                Stencil.Band* first = (Stencil.Band*)(tile + 1), end = first + tile->Count;
                nint start = number * Stencil.TileRows;
                if (start > lastStart || (TStep.Multiplies && first < end && (start + first->Shift < 0 || start + end[-1].Shift > lastStart)))
                {
                    AtEdge(stencil.RowCount, fields, tile, start, x, given);
                    continue;
                }

                for (nint i = 0; i < Stencil.TileRows; i += sizeof(TRegister) / sizeof(T))
                {
                    T* at = x + start + i;
                    float* lines = (float*)fields + i;
                    TRegister own = *(TRegister*)at, image = Factors<T, TRegister>(lines + tile->Excess) * own;
                    for (Stencil.Band* band = first; TStep.Multiplies && band < end; band++)
                    {
                        image += Factors<T, TRegister>(lines + band->Weights) * (own - *(TRegister*)(at + band->Shift));
                    }

                    step.Take(start + i, own, image, Factors<T, TRegister>(lines + tile->Inverses));
                }
            }
        }
    }

    /// <summary>A tile whose registers would reach outside x goes a row at a time.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AtEdge<T, TStep>(nint rows, int* fields, Stencil.Tile* tile, nint start, T* x, TStep step)
        where T : unmanaged, ILanes<T>
        where TStep : struct, IStencilStep
    {
        float* lines = (float*)fields;
        for (nint row = start; row < Math.Min(rows, start + Stencil.TileRows); row++, lines++)
        {
            T own = x[row], image = lines[tile->Excess] * own;
            foreach (Stencil.Band band in new Span<Stencil.Band>(tile + 1, tile->Count))
            {
                image += (nuint)(row + band.Shift) < (nuint)rows ? lines[band.Weights] * (own - x[row + band.Shift]) : default;
            }

            step.Take(row, own, image, Factors<T, T>(lines + tile->Inverses));
        }
    }

    /// <summary>A number for each row of a register.</summary>
    [MethodImpl(Compile.Inline)]
    private static TRegister Factors<T, TRegister>(float* line)
        where TRegister : unmanaged, ILanes<TRegister> =>
        typeof(TRegister) == typeof(T) ? TRegister.All(*line)
        : typeof(T) == typeof(OneLane) ? Unsafe.BitCast<EightLanes, TRegister>(EightLanes.Widen(Vector256.Load(line)))
        : *(TRegister*)line;
}
