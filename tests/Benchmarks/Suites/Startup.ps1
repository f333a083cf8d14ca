<#
.SYNOPSIS
A new process that imports the module, reads a small matrix and solves, beside a bare one, in alternating runs.

.DESCRIPTION
The matrix is SuiteSparse's fv3.mtx if ../shared/data has it, or else a grid with the same number of rows.
#>
param([int] $Runs)

[string] $path = Join-Path $Root .. shared data fv3.mtx
if (-not (Test-Path -LiteralPath $path)) {
    $path = Join-Path $Artifacts bench grid99.mtx
    New-SddmMatrix -Grid 99, 99 | Export-SddmMatrix $path -Force
}

$env:PSSDDM_BENCH_MODULE, $env:PSSDDM_BENCH_MATRIX = "$Root/PsSddm.psd1", $path
[hashtable] $commands = @{
    Bare  = '1'
    Solve = 'Import-Module $env:PSSDDM_BENCH_MODULE; $m = Import-SddmMatrix -LiteralPath $env:PSSDDM_BENCH_MATRIX; ' +
    '[int]($m | Invoke-SddmSolve (New-SddmVector -Matrix $m -Constant 1)).Converged'
}

# Runs this short are noisy, so there are three times as many.
[hashtable] $seconds = @{ Bare = @(); Solve = @() }
foreach ($kind in ('Bare', 'Solve') * (3 * $Runs)) {
    $seconds[$kind] += (Measure-Command { $printed = Invoke-Pwsh -Command $commands[$kind] }).TotalSeconds
    if ("$printed" -ne '1') {
        throw "The process printed '$printed'."
    }
}

[double] $bare, [double] $solve = (Get-Median $seconds.Bare), (Get-Median $seconds.Solve)
New-Result 'Bare pwsh, s' $bare
New-Result "Import, read $(Split-Path $path -Leaf) and solve, s" $solve
New-Result 'Ratio' ($solve / $bare) 'at most 2.5'
