using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PsSddm.Kernels;
using PsSddm.Kernels.Aggregation;
using PsSddm.Kernels.Stencils;
using PsSddm.Runtime;

namespace PsSddm.Levels.Aggregation;

/// <summary>The two kinds of aggregation level in a saved chain.</summary>
internal static class SavedLevels
{
    /// <summary>Far more blocks than a build makes, and few enough that their spare slots cannot overflow.</summary>
    private const int MostBlocks = 1 << 16;

    private const int MostSteps = 64;

    public static void Write(IArrayWriter writer, GroupedLevel level)
    {
        writer.WriteValue((int)(level is SweptLevel ? StageTag.Aggregation : StageTag.GridAggregation));
        writer.Write<int>(level.Blocks);
        if (level is SweptLevel { Smoother: var smoother })
        {
            writer.Write<int>(smoother.Offsets);
            writer.Write<int>(MemoryMarshal.Cast<RowEntry, int>(smoother.Lower));
            writer.Write<int>(smoother.CrossOffsets);
            writer.Write<int>(MemoryMarshal.Cast<CrossEntry, int>(smoother.Cross));
            writer.Write<double>(smoother.Inverses);
        }
        else if (level is StencilLevel grid)
        {
            writer.RequireVersion(3);
            writer.Write<int>(grid.Stencil.Tiles);
            writer.Write<int>(grid.Stencil.Parts);
            writer.Write<int>(grid.Stencil.Fields);
            writer.WriteValue(grid.Stencil.NonZeroCount);
            writer.Write<double>([grid.Boost, .. grid.Dampings]);
        }

        writer.Write<int>(level.Groups);
        writer.Write<int>(level.BlockGroups);
        writer.Write<double>([level.Gain, level.Polynomial.A, level.Polynomial.B]);
        if (level is SweptLevel swept)
        {
            writer.Write<double>(swept.Excess);
        }
    }

    public static SweptLevel ReadSwept(IArrayReader reader, int rows, int depth)
    {
        var smoother = new Smoother(reader.Read<int>(), reader.Read<int>(), ReadEntries<RowEntry>(reader), reader.Read<int>(), ReadEntries<CrossEntry>(reader), reader.ReadFinite(rows, "diagonal entries"));
        (int[] groups, int[] blockGroups, double[] factors) = ReadGroups(reader, smoother.Blocks, rows, depth);
        reader.Require(smoother.CrossOffsets.Length == smoother.Blocks.Length, "the same blocks throughout a level");
        reader.Require(smoother.Offsets.Length == rows + 1, "an offset for every row");
        reader.RequireOffsets(smoother.Offsets, smoother.Lower.Length, "the rows' entries");
        reader.RequireOffsets(smoother.CrossOffsets, smoother.Cross.Length, "the edges between blocks");
        RequireAll(reader, smoother.BlockCount, block => EntriesStayInside(smoother, block), "finite entries inside their blocks");
        return new(smoother, groups, blockGroups, factors[0], (factors[1], factors[2]), reader.ReadFinite(factors[2] == 0 ? 0 : rows, "excesses"));
    }

    public static StencilLevel ReadStencil(IArrayReader reader, int rows, int depth)
    {
        (int[] blocks, int[] tiles, int[] parts, int[] fields) = (reader.Read<int>(), reader.Read<int>(), reader.Read<int>(), reader.Read<int>());
        reader.Require(tiles.Length == Team.ChunkCount(rows, Stencil.TileRows) && parts.Length == Team.ChunkCount(tiles.Length, Stencil.PartTilesFor(tiles.Length, parts.Length - 1)) + 1, "a tile and a part for every row");
        reader.RequireOffsets(parts, fields.Length, "a stencil's parts");
        var stencil = new Stencil(rows, tiles, parts, reader.ReadValue<long>());
        fields.CopyTo(stencil.Fields);
        RequireAll(reader, stencil.PartCount, stencil.IsSound, "finite diagonals inside their stencil");
        double[] weights = reader.Read<double>();
        reader.Require(weights.Length is > 1 and <= MostSteps + 1 && Array.TrueForAll(weights, double.IsFinite), $"a finite boost and 1 to {MostSteps} dampings");
        (int[] groups, int[] blockGroups, double[] factors) = ReadGroups(reader, blocks, rows, depth);
        return new(stencil, blocks, groups, blockGroups, factors[0], (factors[1], factors[2]), weights[1..], weights[0]);
    }

    private static (int[] Groups, int[] BlockGroups, double[] Factors) ReadGroups(IArrayReader reader, int[] blocks, int rows, int depth)
    {
        (int[] groups, int[] blockGroups, double[] factors) = (reader.Read<int>(), reader.Read<int>(), reader.ReadFinite(3, "factors of a level"));
        reader.Require(blocks.Length is > 1 and <= MostBlocks && blockGroups.Length == blocks.Length, "the same blocks throughout a level");
        reader.Require(groups.Length == rows && blockGroups[^1] <= rows, "a group for every row");
        reader.Require(factors[2] == 0 || depth > 0, "a first level that is visited once");
        reader.RequireOffsets(blocks, rows, "the blocks' rows");
        reader.RequireOffsets(blockGroups, blockGroups[^1], "the blocks' groups");
        RequireAll(reader, blocks.Length - 1, block => GroupsStayInside(groups.AsSpan(blocks[block]..blocks[block + 1]), blockGroups, block), "groups inside their blocks");
        return (groups, blockGroups, factors);
    }

    private static void RequireAll(IArrayReader reader, int count, Func<int, bool> holds, string expected)
    {
        bool[] valid = new bool[count];
        reader.Team.For(count, (item, _) => valid[item] = holds(item));
        reader.Require(Array.IndexOf(valid, false) < 0, expected);
    }

    /// <summary>Entries are stored as their 32-bit fields.</summary>
    private static TEntry[] ReadEntries<TEntry>(IArrayReader reader)
        where TEntry : unmanaged
    {
        int[] fields = reader.Read<int>();
        Span<TEntry> entries = MemoryMarshal.Cast<int, TEntry>(fields.AsSpan());
        reader.Require(MemoryMarshal.Cast<TEntry, int>(entries).Length == fields.Length, "whole entries");
        return entries.ToArray();
    }

    [MethodImpl(Compile.Hot)]
    private static bool GroupsStayInside(ReadOnlySpan<int> groups, int[] blockGroups, int block)
    {
        int spare = GroupedLevel.SpareSlot(blockGroups[^1], block);
        bool valid = true;
        foreach (int group in groups)
        {
            valid &= group == spare || (group >= blockGroups[block] && group < blockGroups[block + 1]);
        }

        return valid;
    }

    [MethodImpl(Compile.Hot)]
    private static bool EntriesStayInside(Smoother smoother, int block)
    {
        int from = smoother.Blocks[block], to = smoother.Blocks[block + 1];
        bool valid = true;
        for (int row = from; row < to; row++)
        {
            foreach (RowEntry entry in smoother.Lower.AsSpan(smoother.Offsets[row]..smoother.Offsets[row + 1]))
            {
                valid &= entry.Column >= from && entry.Column < row && float.IsFinite(entry.Value);
            }
        }

        foreach (CrossEntry entry in smoother.CrossOf(block))
        {
            valid &= entry.Row >= from && entry.Row < to && (uint)entry.Column < (uint)smoother.RowCount && float.IsFinite(entry.Weight);
        }

        return valid;
    }
}
