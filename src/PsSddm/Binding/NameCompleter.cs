using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;

namespace PsSddm.Binding;

/// <summary>Completes names that come from the user's data. They are quoted where needed, so that they stay text on the command line.</summary>
internal abstract class NameCompleter : IArgumentCompleter
{
    /// <summary>A longer list helps nobody choose, and takes the editor long to draw.</summary>
    private const int MostResults = 200;

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters)
    {
        string start = Unquote(wordToComplete);
        return Names(commandAst, fakeBoundParameters)
            .Where(name => name.Length > 0 && name.StartsWith(start, StringComparison.OrdinalIgnoreCase))
            .Take(MostResults)
            .Select(name => new CompletionResult(Quote(name), name, CompletionResultType.ParameterValue, name))
            .ToList();
    }

    protected static object? Unwrap(object? value) => value is PSObject wrapper ? wrapper.BaseObject : value;

    /// <summary>The value of the variable that is piped straight into the command, if there is one. No other code is run.</summary>
    protected static object? PipedVariable(CommandAst command)
    {
        if (command.Parent is not PipelineAst { PipelineElements: [CommandExpressionAst { Expression: VariableExpressionAst variable }, ..] })
        {
            return null;
        }

        using var shell = PowerShell.Create(RunspaceMode.CurrentRunspace);
        shell.AddScript("$ExecutionContext.SessionState.PSVariable.Get($args[0])", useLocalScope: true).AddArgument(variable.VariablePath.UserPath);
        return Unwrap(shell.Invoke<PSVariable?>().FirstOrDefault()?.Value);
    }

    protected abstract IEnumerable<string> Names(CommandAst command, IDictionary bound);

    private static string Unquote(string word) =>
        word is ['\'' or '"', .., var last] && last == word[0] ? word[1..^1].Replace(new string(last, 2), last.ToString(), StringComparison.Ordinal) : word.TrimStart('\'', '"');

    /// <summary>Bare, 007 would be the number 7 and a;b two commands.</summary>
    private static string Quote(string name)
    {
        bool isWord = char.IsLetter(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.');
        bool isPlainNumber = name[0] != '0' && name.Length < 10 && name.All(char.IsAsciiDigit);
        return isWord || isPlainNumber ? name : $"'{CodeGeneration.EscapeSingleQuotedStringContent(name)}'";
    }
}
