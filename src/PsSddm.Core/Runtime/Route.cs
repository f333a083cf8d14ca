namespace PsSddm.Runtime;

/// <summary>How a buffer is cut into messages: the items from <c>Offsets[k]</c> to <c>Offsets[k + 1]</c> go to, or come from, process <c>Ranks[k]</c>.</summary>
internal sealed record Route(int[] Ranks, int[] Offsets)
{
    public int ItemCount => Offsets[^1];

    /// <param name="counts">The items for each process in turn. One with none gets no message.</param>
    public static Route Of(int[] counts)
    {
        List<int> ranks = [], offsets = [0];
        for (int rank = 0; rank < counts.Length; rank++)
        {
            if (counts[rank] > 0)
            {
                ranks.Add(rank);
                offsets.Add(checked(offsets[^1] + counts[rank]));
            }
        }

        return new([.. ranks], [.. offsets]);
    }
}
