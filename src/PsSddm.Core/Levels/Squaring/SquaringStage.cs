using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Levels.Squaring;

/// <summary>
/// The paper's chain for M/scale. It stores levels 0 to d − 1. Level d is the exact square of level d − 1, which is
/// never formed because <see cref="Solve{T}"/> needs only its diagonal, D_d = D_{d−1}.
/// </summary>
/// <param name="gain">Z is multiplied by this: 1/scale, and a correction that centres its spectrum if that was measured.</param>
internal sealed class SquaringStage(SquaringLevel[] levels, double gain) : ChainStage
{
    /// <summary>Above log_{4/3} of any condition number that double precision can tell from infinity.</summary>
    public const int MostLevels = 160;

    /// <summary>Each level doubles the slowest modes, and beyond this many their rounding in singles drowns the fastest.</summary>
    private const int MostLevelsInSingles = 30;

    public SquaringLevel[] Levels => levels;

    public int RowCount => levels[0].RowCount;

    public double Gain => gain;

    public override bool TakesSingles => levels.Length <= MostLevelsInSingles;

    public override long Bytes => levels.Sum(level => level.Bytes) + (sizeof(double) * (long)RowCount);

    /// <param name="merges">Whether the stage has the tag <see cref="StageTag.MergedSquaring"/>.</param>
    public static SquaringStage Load(IArrayReader reader, int rows, bool merges)
    {
        (int count, double gain) = (reader.ReadValue<int>(), reader.ReadValue<double>());
        reader.Require(count is >= 1 and <= MostLevels, $"1 to {MostLevels} squaring levels");
        reader.Require(gain > 0 && double.IsFinite(gain), "positive scales for a squaring chain");
        var levels = new SquaringLevel[count];
        levels[0] = SquaringLevel.Load(reader, ReadUnits(reader, rows), null);
        for (int index = 1; index < count; index++)
        {
            SquaringLevel before = levels[index - 1];
            int groups = merges ? reader.ReadValue<int>() : 0;
            reader.Require(groups >= 0 && groups <= before.RowCount, "no more groups than rows");
            RowMerge? merge = groups > 0 ? RowMerge.Load(reader, groups, before) : null;
            levels[index] = SquaringLevel.Load(reader, merge is null ? before.Units : ReadUnits(reader, groups), merge);
        }

        return new SquaringStage(levels, gain);
    }

    public SquaringStage Times(double factor) => new(levels, gain * factor);

    public override void Describe(List<ChainLevel> described)
    {
        foreach (SquaringLevel level in levels)
        {
            described.Add(new(described.Count, ChainLevelKind.Squaring, level.RowCount, level.NonZeroCount));
        }

        described.Add(new(described.Count, ChainLevelKind.Diagonal, levels[^1].RowCount, levels[^1].RowCount));
    }

    public override ILinearOperator<T> Bind<T>(Workspace workspace) => new Solve<T>(this, workspace);

    public override void Save(IArrayWriter writer)
    {
        bool merges = Array.Exists(levels, level => level.Merge is not null);
        writer.RequireVersion(merges ? 3 : 1);
        writer.WriteValue((int)(merges ? StageTag.MergedSquaring : StageTag.Squaring));
        writer.WriteValue(levels.Length);
        writer.WriteValue(gain);
        writer.Write<double>(levels[0].Units);
        levels[0].Save(writer);
        foreach (SquaringLevel level in levels.Skip(1))
        {
            if (merges)
            {
                writer.WriteValue(level.Merge?.GroupCount ?? 0);
            }

            if (level.Merge is not null)
            {
                writer.Write<int>(level.Merge.GroupOf);
                writer.Write<double>(level.Units);
            }

            level.Save(writer);
        }
    }

    private static double[] ReadUnits(IArrayReader reader, int rows)
    {
        double[] units = reader.ReadFinite(rows, "row units");
        reader.Require(Array.TrueForAll(units, unit => unit > 0), "positive scales for a squaring chain");
        return units;
    }
}
