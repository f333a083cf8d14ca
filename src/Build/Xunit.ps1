<#
.SYNOPSIS
Runs the tests of the core library.

.PARAMETER Filter
Runs only the tests that match, as dotnet test --filter does.

.PARAMETER Without
Switches these instructions off, to test the code that other processors run.

.PARAMETER NoBuild
Uses the last build.
#>
param([string] $Filter, [ValidateSet('Avx512', 'Intrinsics')] [string] $Without, [switch] $NoBuild)

[string] $results = Join-Path $Artifacts xunit "results$Without.trx"
Remove-Item -LiteralPath $results -ErrorAction Ignore

[string[]] $options = @(
    if ($Filter) { '--filter', $Filter }
    if ($NoBuild) { '--no-build' }
    (Get-InstructionSwitch $Without).GetEnumerator() | ForEach-Object { '--environment', "$($_.Key)=$($_.Value)" }
)
dotnet test "$Root/tests/PsSddm.Core.Tests" --disable-build-servers --logger "trx;LogFileName=$results" @options

# A run that crashed, or found no test, counts as one failure.
[object] $counts = (Test-Path -LiteralPath $results) ? ([xml](Get-Content -LiteralPath $results -Raw)).TestRun.ResultSummary.Counters : @{}
[int] $failed = [Math]::Max([int]$counts.failed, [int]($LASTEXITCODE -ne 0 -or [int]$counts.passed -eq 0))
Add-TestCount "xUnit$($Without ? " without $Without" : '')" $counts.passed $failed
if ($failed) {
    throw 'The core tests failed.'
}
