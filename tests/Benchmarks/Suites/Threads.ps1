<#
.SYNOPSIS
Two threads beside one, in alternating runs.
#>
param([string[]] $Files, [string[]] $Method = ('Elimination', 'Aggregation'), [int] $Runs)

foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    foreach ($name in $Method) {
        [hashtable] $timings = @{ 1 = @(); 2 = @() }
        foreach ($threads in (1, 2) * $Runs) {
            $timings[$threads] += Measure-Solve $problem $name 1 @{ ThrottleLimit = $threads }
        }

        [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = $problem.Name; Method = $name }
        foreach ($phase in 'Build', 'Solve') {
            [double] $one, [double] $two = (Get-Median $timings[1].$phase), (Get-Median $timings[2].$phase)
            $row["$phase s, 1 thread"], $row["$phase s, 2 threads"], $row["$phase gain (target: at least 1.6)"] = $one, $two, ($one / $two)
        }

        [pscustomobject]$row
    }
}
