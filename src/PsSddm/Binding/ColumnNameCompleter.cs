using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using PsSddm.Matrices;

namespace PsSddm.Binding;

/// <summary>Completes the column names of the rows that a command is given in a variable.</summary>
internal sealed class ColumnNameCompleter : NameCompleter
{
    protected override IEnumerable<string> Names(CommandAst command, IDictionary bound)
    {
        object? rows = UserValue.Unwrap(bound["InputObject"]) ?? PipedVariable(command);
        return (rows is IList { Count: > 0 } list ? list[0] : rows) switch
        {
            null => [],
            var row when UserValue.Unwrap(row) is IDictionary table => table.Keys.OfType<string>(),
            var row => PSObject.AsPSObject(row).Properties.Select(property => property.Name),
        };
    }
}
