<#
.SYNOPSIS
Auto beside our other methods. Squaring takes minutes at scale 1, so it runs only when -Method names it.
#>
param([string[]] $Files, [string[]] $Method = ('Elimination', 'Aggregation'), [int] $Runs)

foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = $problem.Name }
    [double[]] $seconds = foreach ($name in @('Auto') + ($Method -ne 'Auto')) {
        [object] $run = Measure-Solve $problem $name $Runs
        $row["$name s (iterations)"] = "$(Format-Number $run.Total) ($($run.Iterations))"
        $run.Total
    }

    $row['Auto / best (target: at most 1.25)'] = $seconds[0] / ($seconds | Select-Object -Skip ($seconds.Count -gt 1 ? 1 : 0) | Measure-Object -Minimum).Minimum
    [pscustomobject]$row
}
