<#
.SYNOPSIS
Prints as JSON the seconds of each build plus solve, and the peak working set up to the end of the first, less that of the idle shell.
#>
param([string] $Path, [string] $Method, [int] $Solves)

[long] $idle = [System.Diagnostics.Process]::GetCurrentProcess().WorkingSet64
. "$PSScriptRoot/Common.ps1"
$ProgressPreference = 'SilentlyContinue'

[PsSddm.SddmMatrix] $matrix = Import-SddmMatrix -LiteralPath $Path
[object] $b = $matrix.Multiply([PsSddm.Benchmarks.ProblemFile]::Probe($matrix.RowCount, 0))
[object[]] $timings = Invoke-TimedSolve $matrix $b $Method
[long] $peak = [System.Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64
while ($timings.Count -lt $Solves) {
    $timings += Invoke-TimedSolve $matrix $b $Method
}

# The benchmark's own copy of the matrix is read last, so that it is no part of the peak.
$null = Assert-Residual ([PsSddm.Benchmarks.ProblemFile]::new($Path)) $b $timings[0].Solution
@{ Seconds = @($timings.Total); Bytes = $peak - $idle; NonZeroCount = $matrix.NonZeroCount } | ConvertTo-Json
