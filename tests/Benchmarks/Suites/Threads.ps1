<#
.SYNOPSIS
Two threads beside one, in alternating runs. A gain is taken within a round, so that drift cancels. A copy loop shows what the memory allows.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [int] $Runs)

foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    foreach ($name in $Method) {
        # The first round compiles the code.
        [hashtable[]] $rounds = 0..$Runs | ForEach-Object {
            [hashtable] $round = @{}
            foreach ($threads in 1, 2) {
                [GC]::Collect()
                $round[$threads] = Measure-Solve $problem $name 1 @{ ThrottleLimit = $threads }
            }

            $round.Copy = [PsSddm.Benchmarks.Bandwidth]::CopyGain(200MB)
            $round
        } | Select-Object -Skip 1

        [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = $problem.Name; Method = $name }
        $row['Total s, 1 thread'], $row['Total s, 2 threads'] = (Get-Median $rounds.ForEach({ $_[1].Total })), (Get-Median $rounds.ForEach({ $_[2].Total }))
        foreach ($phase in 'Build', 'Solve', 'Total') {
            $row["$phase gain$($phase -eq 'Total' ? ' (target: at least 1.7)' : '')"] = Get-Median $rounds.ForEach({ $_[1].$phase / $_[2].$phase })
        }

        $row['Gain of a copy loop'] = Get-Median $rounds.ForEach({ $_.Copy })
        [pscustomobject]$row
    }
}
