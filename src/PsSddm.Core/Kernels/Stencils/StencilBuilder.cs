using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PsSddm.Kernels.Aggregation;
using PsSddm.Runtime;

namespace PsSddm.Kernels.Stencils;

/// <summary>Lays a graph out as a <see cref="Stencil"/>, if it is regular enough for that to pay.</summary>
internal static unsafe class StencilBuilder
{
    private const int Rows = Stencil.TileRows;

    /// <summary>A tile may have this many diagonals: a few times those of a 27-point stencil.</summary>
    private const int MostBands = 128;

    /// <summary>Diagonal entries beyond this, or its inverse, leave no room in single precision.</summary>
    private const float WidestDiagonal = 1e30f;

    private const int Samples = 64, SamplesPerTask = 4;

    /// <summary>Null if it is not.</summary>
    /// <param name="mostPadding">Places in the diagonals for each entry.</param>
    public static Stencil? TryBuild(LevelGraph graph, double mostPadding, Team team)
    {
        int tileCount = Team.ChunkCount(graph.RowCount, Rows), partTiles = Stencil.PartTilesFor(tileCount);
        if (!LooksRegular(graph, mostPadding, tileCount, team))
        {
            return null;
        }

        int[] tiles = LargeArrays.Uninitialized<int>(tileCount);
        int[]?[] parts = new int[Team.ChunkCount(tiles.Length, partTiles)][];
        long[] bands = new long[parts.Length];
        var pools = new LinePool?[team.Size];
        team.ForRanges(tiles.Length, partTiles, (from, to, worker) =>
        {
            LinePool pool = pools[worker] ??= new();
            bands[from / partTiles] = BuildPart(graph, from, tiles.AsSpan(from..to), pool);
            parts[from / partTiles] = pool.Drain();
        });
        if (bands.Min() < 0 || Rows * bands.Sum() > mostPadding * graph.EntryCount || parts.Sum(part => (long)part!.Length) > Array.MaxLength - Rows)
        {
            return null;
        }

        int[] offsets = [0, .. parts.Select(part => part!.Length)];
        RowPartition.Accumulate(offsets);
        var stencil = new Stencil(graph.RowCount, tiles, offsets, (long)graph.EntryCount + graph.RowCount);
        team.For(parts.Length, (part, _) => parts[part].CopyTo(stencil.Fields[offsets[part]..]));
        return stencil;
    }

    /// <summary>A glance at some tiles, which spares most other graphs the attempt.</summary>
    private static bool LooksRegular(LevelGraph graph, double mostPadding, int tiles, Team team)
    {
        (long[] places, long[] entries) = (new long[Samples], new long[Samples]);
        team.ForRanges(Samples, SamplesPerTask, (from, to, _) =>
        {
            int* shifts = stackalloc int[MostBands + 1];
            float* weights = stackalloc float[MostBands * Rows];
            for (int sample = from; sample < to; sample++)
            {
                int first = Rows * new KeyedRandom(0, 0, sample).NextInt(tiles), count = Collect(graph, first, shifts, weights);
                (places[sample], entries[sample]) = (count < 0 ? int.MaxValue : Rows * count, graph.Rows.Offsets[Math.Min(graph.RowCount, first + Rows)] - graph.Rows.Offsets[first]);
            }
        });
        return places.Sum() <= mostPadding * entries.Sum();
    }

    /// <summary>Returns the number of diagonals, or −1 if a tile does not fit.</summary>
    [MethodImpl(Compile.Hot)]
    private static long BuildPart(LevelGraph graph, int firstTile, Span<int> tiles, LinePool pool)
    {
        int* shifts = stackalloc int[MostBands + 1], head = stackalloc int[(2 * MostBands) + (2 * Rows)];
        float* weights = stackalloc float[MostBands * Rows], excess = stackalloc float[Rows], inverses = stackalloc float[Rows];
        var bands = (Stencil.Band*)(head + Stencil.Tile.Fields);
        long total = 0;
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            int first = (firstTile + tile) * Rows, count = Collect(graph, first, shifts, weights);
            for (int row = 0; row < Rows; row++)
            {
                excess[row] = first + row < graph.RowCount ? (float)graph.Rows.Excess(first + row) : 0;
            }

            if (count < 0 || !TryInvert(excess, weights, count, inverses))
            {
                return -1;
            }

            for (int band = 0; band < count; band++)
            {
                bands[band] = new(shifts[band], pool.Add((int*)(weights + (band * Rows)), Rows));
            }

            *(Stencil.Tile*)head = new(count, pool.Add((int*)excess, Rows), pool.Add((int*)inverses, Rows));
            new Span<int>(bands + count, Rows).Clear();
            tiles[tile] = pool.Add(head, Team.ChunkCount(Stencil.Tile.Fields + (2 * count), Rows) * Rows);
            total += count;
        }

        return total;
    }

    /// <summary>Merges a tile's rows into diagonals by ascending shift. Returns their number, or −1 if there are too many.</summary>
    [MethodImpl(Compile.Hot)]
    private static int Collect(LevelGraph level, nint first, int* shifts, float* lines)
    {
        LevelGraph.View graph = level.Rows;
        int count = 0;
        shifts[0] = int.MaxValue;
        for (nint row = first, last = Math.Min(level.RowCount, first + Rows); row < last; row++, lines++)
        {
            for (nint entry = graph.Start(row), end = graph.End(row), band = 0; entry < end; entry++, band++)
            {
                // Mostly a row's next entry is on the next diagonal.
                int shift = graph.Column(entry) - (int)row;
                if (shifts[band] != shift)
                {
                    for (band = 0; shifts[band] < shift;)
                    {
                        band++;
                    }

                    if (shifts[band] != shift)
                    {
                        if (count == MostBands)
                        {
                            return -1;
                        }

                        Insert(shifts, lines - (row - first), band, count++, shift);
                    }
                }

                lines[band * Rows] = graph.Weight(entry);
            }
        }

        return count;
    }

    [MethodImpl(Compile.Inline)]
    private static void Insert(int* shifts, float* lines, nint band, nint count, int shift)
    {
        for (shifts[count + 1] = int.MaxValue; count > band; count--)
        {
            (shifts[count], ((Vector512<float>*)lines)[count]) = (shifts[count - 1], ((Vector512<float>*)lines)[count - 1]);
        }

        (shifts[band], ((Vector512<float>*)lines)[band]) = (shift, default);
    }

    [MethodImpl(Compile.Inline)]
    private static bool TryInvert(float* excess, float* weights, int count, float* inverses)
    {
        bool fits = true;
        for (int row = 0; row < Rows; row += Vector256<float>.Count)
        {
            Vector256<float> diagonal = Vector256.Load(excess + row);
            for (int band = 0; band < count; band++)
            {
                diagonal += Vector256.Load(weights + (band * Rows) + row);
            }

            Vector256<float> isEmpty = Vector256.Equals(diagonal, Vector256<float>.Zero), inverse = Vector256.AndNot(Vector256<float>.One / diagonal, isEmpty);
            fits &= Vector256.LessThanAll(Vector256.Max(diagonal, inverse), Vector256.Create(WidestDiagonal));
            inverse.Store(inverses + row);
        }

        return fits;
    }
}
