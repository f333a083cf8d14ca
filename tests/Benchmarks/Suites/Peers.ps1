<#
.SYNOPSIS
Build plus solve beside the peers, on the same files and right-hand side.

.DESCRIPTION
Each peer runs once, and the fastest then runs in alternation with us. Reading the file is timed for nobody.
A dash marks a peer that ran out of time or memory, or whose true residual missed the tolerance.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [string[]] $Peer, [int] $PeerTimeLimit, [int] $Runs)

[string[]] $native = 'hypre', 'hypre-agg', 'hypre-serial', 'hypre-agg-serial', 'cholmod', 'eigen-ic', 'jacobi'
Add-Type -LiteralPath "$Root/module/bin/MathNet.Numerics.dll"

# The seconds of one run, or infinity.
function Measure-Peer([string] $Name, [string] $Path, [object] $Problem) {
    if ($Name -eq 'mathnet') {
        [object] $run = [PsSddm.Benchmarks.MathNetPeer]::Solve($Problem.File, $Problem.RightHandSide, $Tolerance, $PeerTimeLimit)
        return $Problem.File.RelativeResidual($Problem.RightHandSide, $run.Item2) -le $Tolerance ? $run.Item1 : [double]::PositiveInfinity
    }

    $env:LIMIT = $PeerTimeLimit
    [object] $run = bash $RunPeers $Path $Name 2>$null | Where-Object { $_ -notmatch 'nan|inf' } | ConvertFrom-Json
    $null -ne $run.residual -and $run.residual -le $Tolerance ? $run.setup + $run.solve : [double]::PositiveInfinity
}

[string[]] $peers = @(($Peer ?? ($native + 'mathnet')).ToLowerInvariant()) -ne 'none'
if ($unknown = $peers | Where-Object { $_ -notin $native + 'mathnet' }) {
    throw "There is no peer '$unknown'. The peers are $($native -join ', ') and mathnet."
}

if ($peers -ne 'mathnet' -and -not (Test-NativePeer)) {
    Write-Warning "hypre, CHOLMOD and Eigen are left out: $RunPeers says what they need."
    $peers = $peers -eq 'mathnet'
}

[object[]] $comparisons = @()
foreach ($path in $Files) {
    [object] $problem = Import-Problem $path
    [hashtable] $theirs = @{}
    $peers.ForEach({ $theirs[$_] = Measure-Peer $_ $path $problem })
    [string] $fastest = $peers | Where-Object { [double]::IsFinite($theirs[$_]) } | Sort-Object { $theirs[$_] } -Top 1

    # Our first run compiles the code. Ratios are taken within a round, so that drift cancels.
    $Method.ForEach({ $null = Measure-Solve $problem $_ 1 })
    [object[]] $rounds = foreach ($round in 1..$Runs) {
        [hashtable] $times = @{ Peer = $fastest ? (Measure-Peer $fastest $path $problem) : [double]::NaN }
        $Method.ForEach({ [GC]::Collect(); $times[$_] = Measure-Solve $problem $_ 1 })
        $times
    }

    if ($fastest) {
        $theirs[$fastest] = Get-Median $rounds.Peer
    }

    foreach ($name in $Method) {
        [object[]] $ours = $rounds.$name
        [double] $gain = Get-Median $rounds.ForEach({ $_.Peer / $_[$name].Total })
        [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{
            Problem = $problem.Name; Method = $name; 'Build s' = Get-Median $ours.Build; 'Solve s' = Get-Median $ours.Solve; Iterations = $ours[0].Iterations
            'Chain bytes' = $ours[0].Bytes; Residual = $ours[0].Residual; 'Total s' = Get-Median $ours.Total
        }
        $peers.ForEach({ $row[$_] = [double]::IsFinite($theirs[$_]) ? $theirs[$_] : '-' })
        if ($peers) {
            $row['Fastest peer / ours'] = $fastest ? $gain : '-'
        }

        if ($fastest) {
            $comparisons += [pscustomobject]@{ Method = $name; Problem = $problem.Name; Gain = $gain }
        }

        [pscustomobject]$row
    }
}

foreach ($group in $comparisons | Group-Object Method) {
    [double] $mean = [Math]::Exp(($group.Group | ForEach-Object { [Math]::Log($_.Gain) } | Measure-Object -Average).Average)
    New-Result "$($group.Name): fastest peer / ours, geometric mean of $($group.Count)" $mean 'at least 5'
    foreach ($worst in $group.Group | Where-Object Problem -NE cliquestar | Sort-Object Gain -Top 1) {
        New-Result "$($group.Name): the same at worst, cliquestar aside ($($worst.Problem))" $worst.Gain 'at least 2'
    }
}
