<#
.SYNOPSIS
Sixteen right-hand sides piped together, beside sixteen calls with one each.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [int] $Runs)

foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    [object[]] $sides = 0..15 | ForEach-Object { , $problem.File.RightHandSide($_) }
    [System.Collections.Specialized.OrderedDictionary] $ways = [ordered]@{
        Single = { foreach ($b in $sides) { Invoke-SddmSolve $b -Chain $chain } }
        Piped  = { $sides | Invoke-SddmSolve -Chain $chain }
    }

    foreach ($name in $Method) {
        [PsSddm.InverseChain] $chain = New-InverseChain $problem.Matrix -Method $name
        [hashtable] $seconds = @{ Single = @(); Piped = @() }
        foreach ($way in @($ways.Keys) * $Runs) {
            $seconds[$way] += (Measure-Command { $solutions = & $ways[$way] }).TotalSeconds
            $null = 0..15 | ForEach-Object { Assert-Residual $problem.File $sides[$_] $solutions[$_] }
        }

        [double] $single, [double] $piped = (Get-Median $seconds.Single), (Get-Median $seconds.Piped)
        [pscustomobject]@{ Problem = $problem.Name; Method = $name; '16 calls, s' = $single; 'Piped, s' = $piped; 'Gain (target: at least 3)' = $single / $piped }
    }
}
