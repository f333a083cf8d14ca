using PsSddm.Runtime;

namespace PsSddm.Matrices.Input;

/// <summary>Carries the rows at fault on an error, for whoever wants more than its message.</summary>
internal static class OffendingRows
{
    private const string Key = "Rows";

    /// <param name="severity">One entry a row, positive where the row is at fault.</param>
    public static SddmException Error(SddmError error, double[] severity, RowNames names, Func<int, long, string> describeWorstAndCount)
    {
        int[] rows = [.. Enumerable.Range(0, severity.Length).Where(row => severity[row] > 0 && names.Share.Owns(row)).OrderByDescending(row => severity[row])];
        Peers peers = names.Share.Peers;
        long count = peers.Sum(rows.Length);
        var exception = new SddmException(error, peers.Tell(peers.RankOfLargest(rows.Length > 0 ? severity[rows[0]] : 0), () => describeWorstAndCount(rows[0], count)));
        exception.Data[Key] = Array.ConvertAll(rows, row => names[row]);
        return exception;
    }

    /// <summary>The names of the rows at fault, worst first.</summary>
    public static string[] Of(Exception? exception) => exception is null ? [] : exception.Data[Key] as string[] ?? Of(exception.InnerException);

    public static string Label(RowNames names, int row) => names.IsNumbered || !names.Share.IsWhole ? names[row] : $"'{names[row]}'";
}
