<#
.SYNOPSIS
Records the public surface anew, after a change that is meant: the core's .NET API, and the cmdlets, parameters and error ids.
#>
param()

# Against an empty record the analyzer reports every public symbol, in the words that the record needs.
[string] $record = Join-Path $Root src PsSddm.Core PublicAPI.Shipped.txt
[string] $before = [System.IO.File]::ReadAllText($record)
[System.IO.File]::WriteAllText($record, "#nullable enable`n")
$env:DOTNET_CLI_UI_LANGUAGE, [string] $language = 'en', $env:DOTNET_CLI_UI_LANGUAGE
try {
    [string[]] $output = dotnet build "$Root/src/PsSddm.Core" --no-incremental --disable-build-servers --verbosity quiet '-p:TreatWarningsAsErrors=false'
    if ($LASTEXITCODE) {
        throw "The core does not build:`n$($output -match ': error ' -join "`n")"
    }
}
finally {
    $env:DOTNET_CLI_UI_LANGUAGE = $language
    [System.IO.File]::WriteAllText($record, $before)
}

[System.Collections.Generic.SortedSet[string]] $symbols = [System.Collections.Generic.SortedSet[string]]::new([StringComparer]::Ordinal)
$output | Select-String "RS0016: Symbol '(.+)' is not part" | ForEach-Object { $null = $symbols.Add($_.Matches[0].Groups[1].Value) }
[System.IO.File]::WriteAllText($record, "#nullable enable`n$($symbols -join "`n")`n")

& "$PSScriptRoot/Build.ps1"
[string[]] $commands = Invoke-Pwsh -File "$PSScriptRoot/Support/Get-PublicSurface.ps1" "$Root/PsSddm.psd1"
[System.IO.File]::WriteAllText("$Root/tests/Pester/PublicSurface.txt", "$($commands -join "`n")`n")
"Recorded $($symbols.Count) .NET symbols and $($commands.Count) lines of commands. Review the difference: a removed line breaks somebody's code."
