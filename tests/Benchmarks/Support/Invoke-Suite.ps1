<#
.SYNOPSIS
Runs one suite and prints its results as Markdown. The suite gets those of the settings for which it has a parameter.
#>
param([string] $Suite, [string] $SettingsFile)

. "$PSScriptRoot/Common.ps1"
$ProgressPreference = 'SilentlyContinue'

[hashtable] $settings = Import-Clixml -LiteralPath $SettingsFile
[System.Management.Automation.CommandInfo] $script = Get-Command "$PSScriptRoot/../Suites/$Suite.ps1"
[hashtable] $arguments = @{}
$settings.Problems = Join-Path $settings.ProblemFolder "$($settings.Scale)"
$settings.Keys.Where({ $script.Parameters.ContainsKey($_) }).ForEach({ $arguments[$_] = $settings[$_] })

# A suite with -Files gets the chosen problems as paths, and one with -Problems their folder.
if ($script.Parameters.ContainsKey('Files') -or $script.Parameters.ContainsKey('Problems')) {
    [string[]] $names = $settings.Problem ?? ('grid2', 'grid3', 'checker3', 'aniso3', 'rough3', 'smallworld', 'expander', 'powerlaw', 'cliquestar')
    [string[]] $files = Get-ProblemFile $settings.Problems $settings.Scale $names
    if ($script.Parameters.ContainsKey('Files')) {
        $arguments.Files = $files
    }
}

"`n## $Suite, scale $($settings.Scale)"
& $script @arguments | ConvertTo-MarkdownTable
