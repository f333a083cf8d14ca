<#
.SYNOPSIS
Auto beside our other methods on the problems beyond the nine, for one solve and for a hundred, in alternating runs.

.DESCRIPTION
Solves use the default norm, and Auto is told their count. The hundred are piped: 32 are timed, and the rest extrapolated from
the second 16. Cholesky runs on the problems of -Factored; on the others its factor takes longer than any hundred solves here.
#>
param(
    [string] $ProblemFolder,
    [double] $Scale,
    [string[]] $Problem = ('tiedgrid', 'hubgrid', 'communities', 'nearest4', 'nearest5', 'nearest6', 'tetrahedra', 'rock', 'roads'),
    [string[]] $Method = ('Elimination', 'Aggregation', 'Cholesky'),
    [string[]] $Factored = ('hubgrid', 'communities', 'rock', 'roads'),
    [int] $Runs
)

# The seconds of a build and that many solves. The first answer is checked.
function Measure-Total([object] $Imported, [object[]] $Sides, [string] $Name, [int] $Count) {
    [hashtable] $choice = $Name -eq 'Auto' ? @{ ExpectedSolves = $Count } : @{ Method = $Name }
    [object[]] $piped = $Sides[0..([Math]::Min($Count, $Sides.Count) - 1)]
    [GC]::Collect()
    [System.Diagnostics.Stopwatch] $clock = [System.Diagnostics.Stopwatch]::StartNew()
    [PsSddm.InverseChain] $chain = New-InverseChain $Imported.Matrix @choice
    [object[]] $solutions = $piped | Invoke-SddmSolve -Chain $chain
    [double] $seconds = $clock.Elapsed.TotalSeconds
    if ($Count -gt $piped.Count) {
        $piped | Invoke-SddmSolve -Chain $chain | Out-Null
        $seconds += ($clock.Elapsed.TotalSeconds - $seconds) * (($Count / $piped.Count) - 1)
    }

    $null = Assert-Residual $Imported.File $piped[0] $solutions[0]
    [pscustomobject]@{ Seconds = $seconds; Kind = $chain.Levels[0].Kind; Iterations = $solutions[0].Iterations }
}

foreach ($path in Get-ProblemFile (Join-Path $ProblemFolder "$Scale") $Scale $Problem) {
    [object] $imported = Import-Problem $path
    [object[]] $sides = 0..15 | ForEach-Object { , $imported.File.RightHandSide($_) }
    [string[]] $others = @($Method -ne 'Auto').Where({ $_ -ne 'Cholesky' -or $imported.Name -in $Factored })
    foreach ($count in 1, 100) {
        [hashtable] $timings = @{}
        foreach ($name in (@('Auto') + $others) * ($count -eq 1 ? [Math]::Max(3, $Runs) : $Runs)) {
            $timings[$name] += @(Measure-Total $imported $sides $name $count)
        }

        [string] $best = $others | Sort-Object { Get-Median $timings[$_].Seconds } | Select-Object -First 1
        [pscustomobject]@{
            Problem                              = $imported.Name
            Solves                               = $count
            'Auto starts with (iterations)'      = "$($timings.Auto[0].Kind) ($($timings.Auto[0].Iterations))"
            'Auto s'                             = Get-Median $timings.Auto.Seconds
            'Best other (iterations)'            = "$best ($($timings[$best][0].Iterations))"
            'Best s'                             = Get-Median $timings[$best].Seconds
            'Auto / best (target: at most 1.25)' = (Get-Median $timings.Auto.Seconds) / (Get-Median $timings[$best].Seconds)
        }
    }
}
