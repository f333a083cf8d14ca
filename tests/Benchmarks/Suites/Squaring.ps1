<#
.SYNOPSIS
Squaring beside Elimination, and on two threads beside one, in alternating runs; and its peak memory in a new process.
#>
param([string[]] $Files, [int] $Runs)

foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    [hashtable] $timings = @{ Elimination = @(); All = @(); One = @(); Two = @() }
    foreach ($run in 1..$Runs) {
        $timings.Elimination += Measure-Solve $problem Elimination 1
        $timings.All += Measure-Solve $problem Squaring 1
        $timings.One += Measure-Solve $problem Squaring 1 @{ ThrottleLimit = 1 }
        $timings.Two += [Environment]::ProcessorCount -eq 2 ? $timings.All[-1] : (Measure-Solve $problem Squaring 1 @{ ThrottleLimit = 2 })
    }

    [pscustomobject]@{
        Problem                                       = $problem.Name
        'Build s'                                     = Get-Median $timings.All.Build
        'Solve s'                                     = Get-Median $timings.All.Solve
        'Iterations (target: at most 60)'             = $timings.All[0].Iterations
        'Chain MB (grid3 target: under 800)'          = $timings.All[0].Bytes / 1MB
        'Peak MB above an idle shell'                 = (Measure-FreshProcess $path Squaring 1).Bytes / 1MB
        'Times Elimination (grid3 target: at most 4)' = (Get-Median $timings.All.Total) / (Get-Median $timings.Elimination.Total)
        'Two threads (grid3 target: at least 1.7)'    = (Get-Median $timings.One.Total) / (Get-Median $timings.Two.Total)
    }
}
