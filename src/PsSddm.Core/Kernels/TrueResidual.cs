using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Runtime;

namespace PsSddm.Kernels;

/// <summary>What a pass of <see cref="TrueResidual{T, TWide}"/> finds in each lane, with d for the diagonal and ν for a row's rounding.</summary>
/// <param name="Squares">r·r.</param>
/// <param name="SolutionEnergy">2·b·x − x·Mx, which is at most ‖x*‖²_M.</param>
/// <param name="ExcessSquares">r·r, less what each row owes to the rounding of x to doubles.</param>
/// <param name="RowEnergy">Σ r²/d.</param>
/// <param name="WorstRow">The largest (|r| + ν)/d.</param>
/// <param name="LargestEntry">Of x.</param>
internal record struct ResidualSums<TWide>(TWide Squares, TWide SolutionEnergy, TWide ExcessSquares, TWide RowEnergy, TWide WorstRow, TWide LargestEntry);

/// <summary>Computes b − M·x in doubles, <typeparamref name="TWide"/>, a tile of rows at a time, and keeps it as the iteration's <typeparamref name="T"/>.</summary>
internal sealed unsafe class TrueResidual<T, TWide>(WeightedGraph graph, Workspace workspace)
    where T : unmanaged, ILanes<T>
    where TWide : unmanaged, ILanes<TWide>
{
    /// <summary>Few enough rows to stay in the nearest cache.</summary>
    private const int TileRows = 128;

    /// <summary>ν over |b| + d·|x|: the last bit of a double.</summary>
    private const double LastBit = 1.0 / (1L << 52);

    /// <summary>A row's residual is as small as rounding allows within this many times ν.</summary>
    private const double AllowedBits = 16;

    /// <summary>A residual is raised by this many times ν: too many for an error of rounding to cancel. More raises false doubts.</summary>
    private const double RaisingBits = 3;

    private readonly GraphOperator<TWide> _matrix = new(graph, workspace);
    private readonly PartialSums<TWide>[] _sums = [.. Enumerable.Range(0, 6).Select(_ => new PartialSums<TWide>(workspace, graph.Chunks.Length - 1))];
    private readonly Slab<TWide> _tiles = workspace.Take<TWide>(2 * TileRows * workspace.Team.Size);

    /// <summary>The share of a residual's size that the chain's own rounding may lose, with a margin.</summary>
    public static double ChainRounding => Lanes.IsSingle<T>() ? 1.0 / (1 << 22) : 2 * LastBit;

    /// <summary>The most that any row is raised by, over its diagonal. A row's load is at most its residual and twice d times the largest entry.</summary>
    public static double MostRaising(ResidualSums<TWide> sums, int lane) => (3 * RaisingBits * LastBit * sums.LargestEntry.Get(lane)) + (ChainRounding * sums.WorstRow.Get(lane));

    /// <summary>Sets r. Only the first two sums are found, unless there is a place for <paramref name="raised"/>.</summary>
    /// <param name="shift">Is added to r, though not to its norm. It may be empty.</param>
    /// <param name="x">Empty for zero.</param>
    /// <param name="r">Empty if only the sums are wanted. Then <paramref name="raised"/> is not written either.</param>
    /// <param name="lanes">A block in singles is written only in the lanes where this is 1.</param>
    /// <param name="raised">Gets r and a few times ν, in which rounding can hide nothing.</param>
    public ResidualSums<TWide> Run(Slab<TWide> b, Slab<TWide> shift, Slab<TWide> x, Slab<T> r, T lanes, Slab<T> raised = default)
    {
        int rows = graph.RowCount;
        double[]? diagonals = raised.Length > 0 ? graph.KeptDiagonals(workspace.Team) : null;
        workspace.Team.For(_sums[0].TaskCount, (chunk, worker) => RunChunk(
            chunk, _tiles.Pointer + (2 * TileRows * worker), b.Checked(rows), shift.Length > 0 ? shift.Checked(rows) : null, x, r.Length > 0 ? r.Checked(rows) : null, lanes, diagonals, diagonals is null || r.Length == 0 ? null : raised.Checked(rows)));
        return new(_sums[0].Total(), _sums[1].Total(), _sums[2].Total(), _sums[3].Total(), _sums[4].Largest(), _sums[5].Largest());
    }

    /// <summary>Turns M·x into b − M·x, and adds to the first two sums.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Subtract(TWide* b, TWide* shift, TWide* answer, TWide* image, nint count, ref ResidualSums<TWide> sums)
    {
        TWide squares = default, energy = default;
        for (nint i = 0; i < count; i++)
        {
            TWide own = answer[i], residual = b[i] - image[i];
            image[i] = shift is null ? residual : residual + shift[i];
            squares += residual * residual;
            energy += own * (b[i] + residual);
        }

        (sums.Squares, sums.SolutionEnergy) = (sums.Squares + squares, sums.SolutionEnergy + energy);
    }

    /// <summary>Holds each row's residual against its rounding, and adds to the other sums.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Examine(TWide* b, TWide* answer, TWide* residual, ReadOnlySpan<double> diagonals, TWide* raised, ref ResidualSums<TWide> sums)
    {
        // Read first: a call in the loop would keep every sum in memory.
        double chainRounding = ChainRounding;
        TWide squares = default, energy = default, worst = sums.WorstRow, largest = sums.LargestEntry;
        for (int i = 0; i < diagonals.Length; i++)
        {
            TWide own = TWide.Size(answer[i]), size = TWide.Size(residual[i]), rounding = LastBit * (TWide.Size(b[i]) + (diagonals[i] * own));
            TWide allowed = AllowedBits * rounding, excess = TWide.LargerSize(allowed, size) - allowed;
            double inverse = diagonals[i] > 0 ? 1 / diagonals[i] : 0;
            raised[i] = residual[i] + (RaisingBits * rounding) + (chainRounding * size);
            (squares, energy) = (squares + (excess * excess), energy + (inverse * size * size));
            (worst, largest) = (TWide.LargerSize(worst, inverse * (size + rounding)), TWide.LargerSize(largest, own));
        }

        (sums.ExcessSquares, sums.RowEnergy, sums.WorstRow, sums.LargestEntry) = (sums.ExcessSquares + squares, sums.RowEnergy + energy, worst, largest);
    }

    [MethodImpl(Compile.Hot)]
    private static void Round(TWide* residual, T* rounded, nint count, T lanes)
    {
        if (typeof(T) == typeof(TWide))
        {
            new Span<TWide>(residual, (int)count).CopyTo(new Span<TWide>(rounded, (int)count));
        }

        nint whole = count & ~(nint)(EightSingles.Width - 1);
        for (nint i = 0; typeof(T) == typeof(OneSingle) && i < whole; i += EightSingles.Width)
        {
            ((EightLanes*)(residual + i))->Narrow().Store((float*)(rounded + i));
        }

        for (nint i = whole; typeof(T) == typeof(OneSingle) && i < count; i++)
        {
            ((float*)rounded)[i] = (float)((double*)residual)[i];
        }

        for (nint i = 0; typeof(T) == typeof(EightSingles) && i < count; i++)
        {
            var chosen = Vector256.Equals(Unsafe.BitCast<T, EightSingles>(lanes).Values, Vector256<float>.One);
            ((Vector256<float>*)rounded)[i] = Vector256.ConditionalSelect(chosen, ((EightLanes*)residual)[i].Narrow(), ((Vector256<float>*)rounded)[i]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void RunChunk(int chunk, TWide* tile, TWide* b, TWide* shift, Slab<TWide> x, T* r, T lanes, double[]? diagonals, T* raised)
    {
        ResidualSums<TWide> sums = default;
        for (int row = graph.Chunks[chunk], end = graph.Chunks[chunk + 1]; row < end; row += TileRows)
        {
            int count = Math.Min(TileRows, end - row);
            if (x.Length > 0)
            {
                _matrix.MultiplyRows(x, row, count, tile);
            }
            else
            {
                new Span<TWide>(tile, count).Clear();
            }

            Subtract(b + row, shift is null ? null : shift + row, x.Length > 0 ? x.Pointer + row : tile, tile, count, ref sums);
            if (r is not null)
            {
                Round(tile, r + row, count, lanes);
            }

            if (diagonals is not null)
            {
                Examine(b + row, x.Checked(graph.RowCount) + row, tile, diagonals.AsSpan(row, count), tile + TileRows, ref sums);
            }

            if (raised is not null)
            {
                Round(tile + TileRows, raised + row, count, lanes);
            }
        }

        (_sums[0][chunk], _sums[1][chunk], _sums[2][chunk], _sums[3][chunk], _sums[4][chunk], _sums[5][chunk]) = sums;
    }
}
