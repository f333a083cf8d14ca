using System.Management.Automation;

namespace PsSddm;

/// <summary>Turns PowerShell paths into those of the file system. Every failure is an <see cref="IOException"/>.</summary>
internal static class ProviderPaths
{
    /// <summary>A wildcard passes over folders. One that matches nothing may still be a file's own name: run[1].mtx.</summary>
    public static string[] ExistingFiles(PSCmdlet cmdlet, string path, bool literal)
    {
        if (!literal && Matches(cmdlet, path) is { Length: > 0 } matches)
        {
            return matches;
        }

        string file = Literal(cmdlet, path);
        return File.Exists(file) ? [file] : throw new FileNotFoundException($"Cannot find the file '{file}'.", file);
    }

    /// <summary>The one file to write, in a folder that exists.</summary>
    public static string Destination(PSCmdlet cmdlet, string path, bool literal)
    {
        string[] matches = literal ? [] : Matches(cmdlet, path);
        if (matches.Length > 1 || (matches.Length == 0 && !literal && path.AsSpan().ContainsAny('*', '?')))
        {
            throw new IOException($"The path '{path}' must name one file, but it matches {matches.Length}.");
        }

        string file = matches.Length == 1 ? matches[0] : Literal(cmdlet, path);
        return Directory.Exists(Path.GetDirectoryName(file)) ? file : throw new DirectoryNotFoundException($"Cannot find the folder '{Path.GetDirectoryName(file)}'.");
    }

    private static string[] Matches(PSCmdlet cmdlet, string path)
    {
        try
        {
            return WildcardPattern.ContainsWildcardCharacters(path) || path.Contains('`')
                ? [.. cmdlet.SessionState.Path.GetResolvedProviderPathFromPSPath(path, out _).Where(match => Path.IsPathRooted(match) && File.Exists(match))]
                : [];
        }
        catch (RuntimeException exception) when (exception is SessionStateException or WildcardPatternException)
        {
            return [];
        }
    }

    private static string Literal(PSCmdlet cmdlet, string path)
    {
        try
        {
            string file = cmdlet.SessionState.Path.GetUnresolvedProviderPathFromPSPath(path, out ProviderInfo provider, out _);
            return provider.Name != "FileSystem" ? throw new IOException($"The path '{path}' belongs to the {provider.Name} provider, not to the file system.")
                : Directory.Exists(file) ? throw new IOException($"The path '{file}' is a folder, not a file.")
                : file;
        }
        catch (SessionStateException exception)
        {
            throw new DirectoryNotFoundException(exception.Message, exception);
        }
    }
}
