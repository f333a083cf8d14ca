<#
.SYNOPSIS
Auto beside our other methods, in alternating runs. Squaring takes minutes at scale 1, so it runs only when -Method names it.
#>
param([string[]] $Files, [string[]] $Method = ('Elimination', 'Aggregation'), [int] $Runs)

foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    [string[]] $names = @('Auto') + ($Method -ne 'Auto')
    [hashtable] $timings = @{}
    foreach ($name in $names * $Runs) {
        $timings[$name] += @(Measure-Solve $problem $name 1)
    }

    [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = $problem.Name }
    [double[]] $seconds = foreach ($name in $names) {
        [double] $total = Get-Median $timings[$name].Total
        $row["$name s (iterations)"] = "$(Format-Number $total) ($($timings[$name][0].Iterations))"
        $total
    }

    $row['Auto / best (target: at most 1.25)'] = $seconds[0] / ($seconds | Select-Object -Skip ($seconds.Count -gt 1 ? 1 : 0) | Measure-Object -Minimum).Minimum
    [pscustomobject]$row
}
