using System.Collections;
using System.Management.Automation.Language;
using PsSddm.Matrices;

namespace PsSddm.Binding;

/// <summary>Completes the row names of a matrix or chain that is held in a variable, given as an argument or piped in.</summary>
internal sealed class RowNameCompleter : NameCompleter
{
    protected override IEnumerable<string> Names(CommandAst command, IDictionary bound) =>
        bound.Values.Cast<object?>().Select(NamesOf).FirstOrDefault(names => names is not null) ?? NamesOf(PipedVariable(command)) ?? [];

    private static IEnumerable<string>? NamesOf(object? value) => UserValue.Unwrap(value) switch
    {
        SddmMatrix matrix => matrix.Names,
        InverseChain chain => chain.Matrix.Names,
        _ => null,
    };
}
