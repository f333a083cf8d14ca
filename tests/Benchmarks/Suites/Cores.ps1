<#
.SYNOPSIS
A simulation of build plus solve on 8, 32 and 64 workers, from tasks that were timed on one core.

.DESCRIPTION
The work is recorded once for each number of workers, split as it would be for them, and once for a single worker.
A gain is the single worker's time over the replay's in the same round, so whatever splitting adds counts against it.
Support/Replay.cs states what the simulation assumes.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [int] $Runs)

[int[]] $simulated = 8, 32, 64
[int] $examined, [int] $phasesShown = 32, 4

[object[]] $losses = @()
foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    foreach ($name in $Method) {
        # The first round compiles the code.
        [hashtable[]] $rounds = 0..$Runs | ForEach-Object {
            [hashtable] $replays = @{}
            foreach ($workers in $_ ? @(1) + $simulated : $examined) {
                [GC]::Collect()
                $replays[$workers] = [PsSddm.Benchmarks.Replay]::OfBuildAndSolve($problem.Matrix, $problem.RightHandSide, $name, $Tolerance, $workers)
            }

            $replays
        } | Select-Object -Skip 1

        [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = $problem.Name; Method = $name; 'One worker s' = Get-Median $rounds.ForEach({ $_[1].Work }) }
        $row['Serial % (target: under 3)'] = Get-Median $rounds.ForEach({ 100 * $_[$examined].SerialShare })
        foreach ($workers in $simulated) {
            $row["Simulated gain on $workers$($workers -eq $examined ? ' (target: at least 16)' : '')"] = Get-Median $rounds.ForEach({ $_[1].Work / $_[$workers].Span })
        }

        [pscustomobject]$row
        [PsSddm.Benchmarks.Replay] $typical = ($rounds.ForEach({ $_[$examined] }) | Sort-Object Span)[($Runs - 1) -shr 1]
        $losses += foreach ($isSerial in $true, $false) {
            $typical.Phases | Where-Object IsSerial -EQ $isSerial | Select-Object -First $phasesShown | ForEach-Object {
                [pscustomobject]@{ Problem = $problem.Name; Method = $name; Kind = $isSerial ? 'serial' : 'shared'; Phase = $_.Name; Times = $_.Count; 'Work ms' = 1e3 * $_.Work; "Simulated ms on $examined" = 1e3 * $_.Span }
            }
        }
    }
}

$losses
