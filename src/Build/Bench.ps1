<#
.SYNOPSIS
Runs benchmark suites, each in a fresh process, and prints their results as Markdown.

.PARAMETER Suite
Names or wildcards of scripts in tests/Benchmarks/Suites. The default compares build plus solve with the peers.

.PARAMETER Problem
Some of the problems of make_problems.py, or the names of other .mtx files in the problems' folder.

.PARAMETER Scale
1 is about a million rows.

.PARAMETER Method
The chain methods to measure, in place of the suite's own choice.

.PARAMETER Peer
The peers to run, or none. The default is all that are installed.

.PARAMETER PeerTimeLimit
The seconds that one run of a peer may take.

.PARAMETER ProblemFolder
Problems are kept in <ProblemFolder>/<Scale>/<Problem>.mtx, and files that exist are reused.

.PARAMETER Commit
The commit that the Release suite runs beside the working tree.

.PARAMETER Runs
The number of runs that a median is taken of.

.PARAMETER NoBuild
Uses the assemblies of the last run.
#>
param(
    [string[]] $Suite = 'Peers',
    [string[]] $Problem,
    [ValidateRange(0.001, 100.0)] [double] $Scale = 1,
    [string[]] $Method,
    [string[]] $Peer,
    [ValidateRange(1, 86400)] [int] $PeerTimeLimit = 60,
    [string] $ProblemFolder = "$Artifacts/problems",
    [string] $Commit = 'da4a79c',
    [ValidateRange(1, 1000)] [int] $Runs = 3,
    [switch] $NoBuild
)

[string] $benchmarks = Join-Path $Root tests Benchmarks
[string[]] $known = (Get-ChildItem -LiteralPath "$benchmarks/Suites" -Filter *.ps1).BaseName

# From another shell, a list such as grid2,grid3 arrives as one string.
[string[]] $chosen = foreach ($pattern in $Suite -split ',') {
    ($known -like $pattern) ? ($known -like $pattern) : $(throw "There is no suite '$pattern'. The suites are $($known -join ', ').")
}

[hashtable] $settings = @{
    Scale         = $Scale
    PeerTimeLimit = $PeerTimeLimit
    ProblemFolder = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($ProblemFolder)
    Commit        = $Commit
    Runs          = $Runs
}
foreach ($list in 'Problem', 'Method', 'Peer') {
    if ($PSBoundParameters.ContainsKey($list)) {
        $settings[$list] = $PSBoundParameters[$list] -split ','
    }
}

if (-not $NoBuild) {
    & "$PSScriptRoot/Build.ps1"
    Invoke-Dotnet build $benchmarks --output "$Artifacts/bench" --verbosity quiet --disable-build-servers
}

[string] $settingsFile = Join-Path $Artifacts bench settings.xml
$settings | Export-Clixml -LiteralPath $settingsFile
"PowerShell $($PSVersionTable.PSVersion), $([System.Runtime.InteropServices.RuntimeInformation]::FrameworkDescription), $([Environment]::ProcessorCount) cores, medians of $Runs runs."
foreach ($name in $chosen) {
    Invoke-Pwsh -File "$benchmarks/Support/Invoke-Suite.ps1" $name $settingsFile
}
