<#
.SYNOPSIS
A simulation of build plus solve on 8, 32 and 64 workers, from tasks that were timed on one core.

.DESCRIPTION
The work is recorded for each number of workers, split as it would be for them, and for a single worker, in alternation.
Each task takes its median time. A gain is the single worker's time over the replay's, so whatever splitting adds counts
against it. Support/Replay.cs states what the simulation assumes.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [int] $Runs)

[int[]] $simulated = 8, 32, 64
[int] $examined, [int] $phasesShown, [int] $scratchPerNonZero = 32, 4, 150

[object[]] $losses = @()
foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    foreach ($name in $Method) {
        # The first round compiles the code.
        [hashtable] $recordings = @{}
        foreach ($workers in @($examined) + (@(1) + $simulated) * $Runs) {
            [GC]::Collect()
            [PsSddm.Benchmarks.Replay]::WakeMemory($scratchPerNonZero * $problem.Matrix.NonZeroCount)
            $recordings[$workers] += @([PsSddm.Benchmarks.Replay]::OfBuildAndSolve($problem.Matrix, $problem.RightHandSide, $name, $Tolerance, $workers))
        }

        [hashtable] $replays = @{}
        $recordings.Keys.ForEach({ $replays[$_] = [PsSddm.Benchmarks.Replay]::OfMedians(@($recordings[$_] | Select-Object -Last $Runs)) })
        [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = $problem.Name; Method = $name; 'One worker s' = $replays[1].Work }
        $row['Serial % (target: under 3)'] = 100 * $replays[$examined].SerialShare
        foreach ($workers in $simulated) {
            $row["Simulated gain on $workers$($workers -eq $examined ? ' (target: at least 16)' : '')"] = $replays[1].Work / $replays[$workers].Span
        }

        [pscustomobject]$row
        $losses += foreach ($isSerial in $true, $false) {
            $replays[$examined].Phases | Where-Object IsSerial -EQ $isSerial | Select-Object -First $phasesShown | ForEach-Object {
                [pscustomobject]@{ Problem = $problem.Name; Method = $name; Kind = $isSerial ? 'serial' : 'shared'; Phase = $_.Name; Times = $_.Count; 'Work ms' = 1e3 * $_.Work; "Simulated ms on $examined" = 1e3 * $_.Span }
            }
        }
    }
}

$losses
