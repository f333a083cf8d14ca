using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using PsSddm.Matrices;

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

    /// <summary>What starts the pipeline that feeds the command, if anything does.</summary>
    protected static CommandBaseAst? Source(CommandAst command) =>
        command.Parent is PipelineAst { PipelineElements: [var first, ..] } && first != command ? first : null;

    /// <summary>The value of a variable that starts the pipeline. Completion never runs the user's code.</summary>
    protected static object? PipedVariable(CommandAst command) =>
        Source(command) is CommandExpressionAst { Expression: VariableExpressionAst variable }
            ? UserValue.Unwrap(CurrentSession().PSVariable.GetValue(variable.VariablePath.UserPath))
            : null;

    protected static SessionState CurrentSession()
    {
        using var shell = PowerShell.Create(RunspaceMode.CurrentRunspace);
        return shell.AddScript("$ExecutionContext.SessionState").Invoke<SessionState>()[0];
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
