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
        fixed (int* tiles = stencil.Tiles)
        {
            for (nint tile = firstTile, lastStart = stencil.RowCount - Stencil.TileRows; tile < endTile;)
            {
                int* fields = stencil.Part((int)tile >> int.TrailingZeroCount(stencil.PartTiles));
                nint end = Math.Min(endTile, (tile | (nint)(stencil.PartTiles - 1)) + 1);
                tile = typeof(T) == typeof(OneSingle) && Vector512.IsHardwareAccelerated ? Inside<T, SixteenSingles, TStep>(tiles, fields, tile, end, lastStart, x, step)
                    : typeof(T) == typeof(OneSingle) ? Inside<T, EightSingles, TStep>(tiles, fields, tile, end, lastStart, x, step)
                    : typeof(T) == typeof(OneLane) ? Inside<T, EightLanes, TStep>(tiles, fields, tile, end, lastStart, x, step)
                    : Inside<T, T, TStep>(tiles, fields, tile, end, lastStart, x, step);
                if (tile < end)
                {
                    AtEdge(stencil.RowCount, fields, (Stencil.Tile*)(fields + tiles[tile]), tile++ * Stencil.TileRows, x, step);
                }
            }
        }

        GC.KeepAlive(stencil);
    }

    /// <summary>Goes as far as the first tile that reaches outside x, and returns its number. With no call in the loop, all stays in registers.</summary>
    [MethodImpl(Compile.Hot)]
    private static nint Inside<T, TRegister, TStep>(int* tiles, int* fields, nint firstTile, nint endTile, nint lastStart, T* vector, TStep given)
        where T : unmanaged, ILanes<T>
        where TRegister : unmanaged, ILanes<TRegister>
        where TStep : struct, IStencilStep
    {
        TStep step = given;
        T* x = vector;
        nint start = firstTile * Stencil.TileRows, stop = Math.Min(endTile * Stencil.TileRows, lastStart + 1);
        for (tiles += firstTile; start < stop; start += Stencil.TileRows, tiles++)
        {
            var tile = (Stencil.Tile*)(fields + *tiles);
            Stencil.Band* first = (Stencil.Band*)(tile + 1), last = first + tile->Count - 1;
            if (TStep.Multiplies && first <= last && (start + first->Shift < 0 || start + last->Shift > lastStart))
            {
                break;
            }

            if (T.Width > 1)
            {
                for (nint i = 0; i < Stencil.TileRows; i += 4)
                {
                    MultiplyFour(tile, last, (float*)fields + i, x, start + i, step);
                }
            }
            else
            {
                Multiply<T, TRegister, TStep>(tile, last, (float*)fields, x, start, step);
                if (TRegister.Width < Stencil.TileRows)
                {
                    Multiply<T, TRegister, TStep>(tile, last, (float*)fields + TRegister.Width, x, start + TRegister.Width, step);
                }
            }
        }

        return start / Stencil.TileRows;
    }

    [MethodImpl(Compile.Inline)]
    private static void Multiply<T, TRegister, TStep>(Stencil.Tile* tile, Stencil.Band* last, float* lines, T* x, nint row, TStep step)
        where T : unmanaged, ILanes<T>
        where TRegister : unmanaged, ILanes<TRegister>
        where TStep : struct, IStencilStep
    {
        T* at = x + row;
        TRegister own = *(TRegister*)at, image = Factors<T, TRegister>(lines + tile->Excess) * own;
        var band = (Stencil.Band*)(tile + 1);
        for (; TStep.Multiplies && band < last; band += 2)
        {
            image += Factors<T, TRegister>(lines + band->Weights) * (own - *(TRegister*)(at + band->Shift));
            image += Factors<T, TRegister>(lines + band[1].Weights) * (own - *(TRegister*)(at + band[1].Shift));
        }

        if (TStep.Multiplies && band == last)
        {
            image += Factors<T, TRegister>(lines + band->Weights) * (own - *(TRegister*)(at + band->Shift));
        }

        step.Take(row, own, image, Factors<T, TRegister>(lines + tile->Inverses));
    }

    /// <summary>A row of a block fills a register, so four share the reading of each band.</summary>
    [MethodImpl(Compile.Inline)]
    private static void MultiplyFour<T, TStep>(Stencil.Tile* tile, Stencil.Band* last, float* lines, T* x, nint row, TStep step)
        where T : unmanaged, ILanes<T>
        where TStep : struct, IStencilStep
    {
        T* at = x + row;
        float* line = lines + tile->Excess;
        T x0 = at[0], x1 = at[1], x2 = at[2], x3 = at[3], y0 = line[0] * x0, y1 = line[1] * x1, y2 = line[2] * x2, y3 = line[3] * x3;
        for (var band = (Stencil.Band*)(tile + 1); TStep.Multiplies && band <= last; band++)
        {
            T* other = at + band->Shift;
            line = lines + band->Weights;
            (y0, y1, y2, y3) = (y0 + (line[0] * (x0 - other[0])), y1 + (line[1] * (x1 - other[1])), y2 + (line[2] * (x2 - other[2])), y3 + (line[3] * (x3 - other[3])));
        }

        line = lines + tile->Inverses;
        step.Take(row, x0, y0, Factors<T, T>(line));
        step.Take(row + 1, x1, y1, Factors<T, T>(line + 1));
        step.Take(row + 2, x2, y2, Factors<T, T>(line + 2));
        step.Take(row + 3, x3, y3, Factors<T, T>(line + 3));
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
        typeof(T) == typeof(EightSingles) ? Unsafe.BitCast<Vector256<float>, TRegister>(Vector256.Create(*line))
        : typeof(TRegister) == typeof(T) ? TRegister.All(*line)
        : typeof(T) == typeof(OneLane) ? Unsafe.BitCast<EightLanes, TRegister>(EightLanes.Widen(Vector256.Load(line)))
        : *(TRegister*)line;
}
