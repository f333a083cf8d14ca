namespace PsSddm.Kernels.Aggregation;

/// <summary>What every aggregation level stores, however it smooths.</summary>
/// <param name="Blocks">Row boundaries of the blocks.</param>
/// <param name="Groups">Each row's group, or its block's <see cref="SpareSlot"/>. No group spans blocks.</param>
/// <param name="BlockGroups">Each block's first group, and then the group count.</param>
/// <param name="Gain">Multiplies the input: one over the unit of the stored weights.</param>
/// <param name="Polynomial">The polynomial's a and b. With b = 0 the level is visited once.</param>
internal abstract record GroupedLevel(int[] Blocks, int[] Groups, int[] BlockGroups, double Gain, (double A, double B) Polynomial)
{
    /// <summary>Rows with no group use a spare slot of their block, this far from the next block's.</summary>
    private const int SpareStride = 16;

    public int RowCount => Groups.Length;

    public int BlockCount => Blocks.Length - 1;

    public int GroupCount => BlockGroups[^1];

    public abstract long NonZeroCount { get; }

    public virtual long Bytes => 4L * (Groups.Length + BlockGroups.Length);

    public static int SpareSlot(int groupCount, int block) => groupCount + Workspace.RowPadding + (SpareStride * block);

    /// <summary>The level's cycle, around the operator of its groups.</summary>
    public abstract ILinearOperator<T> Bind<T>(ILinearOperator<T>? next, Workspace workspace)
        where T : unmanaged, ILanes<T>;

    /// <summary>A vector over the groups, followed by zeros that hold the spare slots.</summary>
    public Slab<T> TakeSlots<T>(Workspace workspace)
        where T : unmanaged
    {
        Slab<T> slots = workspace.Take<T>(SpareSlot(GroupCount, BlockCount));
        slots.Span[GroupCount..].Clear();
        return slots.Slice(0, GroupCount);
    }
}
