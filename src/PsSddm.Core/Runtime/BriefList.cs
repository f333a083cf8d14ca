using System.Collections.ObjectModel;
using System.Globalization;

namespace PsSddm.Runtime;

/// <summary>A list for a public property. As text, such as a cell of Export-Csv, it gives its start and its length, not its type.</summary>
internal sealed class BriefList<T>(IList<T> items) : ReadOnlyCollection<T>(items)
{
    private const int Shown = 4;

    public override string ToString() =>
        "{" + string.Join(", ", this.Take(Shown).Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)))
        + (Count > Shown ? FormattableString.Invariant($", … {Count} in all}}") : "}");
}
