<#
.SYNOPSIS
Jobs under Open MPI on grid3, rough3 and smallworld: iterations, memory, traffic, the time beside hypre's, and a memory cap.

.DESCRIPTION
Ours is the slower process's clock around partitioning, building and solving, in new processes, so it includes compiling.
It holds every entry to its tolerance, where hypre stops by the residual. Reading the file is timed for nobody.
An idle worker is one that has solved a system of four rows. Jobs of 8 and 16 processes run once, and are not timed.
#>
param([string] $Problems, [string[]] $Problem = ('grid3', 'rough3', 'smallworld'), [double] $Scale, [string[]] $Peer = ('hypre', 'hypre-agg'), [int] $PeerTimeLimit, [int] $Runs)

[string] $launcher = 'mpiexec.openmpi'
if (-not (Get-Command $launcher -ErrorAction Ignore)) {
    Write-Warning "The suite is left out: it needs Open MPI's $launcher."
    return
}

[string] $folder = Join-Path $Artifacts bench distributed
Reset-Folder $folder
[string] $loads, [string] $answer = "$folder/b.mtx", "$folder/x.mtx"

# The summary of a job whose answer has been checked, with the traffic of its steps.
function Invoke-Job([string] $Path, [PsSddm.Benchmarks.ProblemFile] $File, [int] $Count, [long] $Cap) {
    [string[]] $command = @(if ($Cap) { 'prlimit', "--data=$Cap" }) + $launcher + '--allow-run-as-root'
    [object[]] $said = Invoke-SddmDistributedSolve $Path $loads $answer -ProcessCount $Count -Launcher $command[0] -LauncherArgument ($command | Select-Object -Skip 1) -Verbose 4>&1
    [double] $residual = $File.RelativeResidual($File.RightHandSide(0), (Import-SddmVector $answer).Values)
    if ($residual -gt $Tolerance) {
        throw "An answer has a true relative residual of $residual."
    }

    [hashtable] $steps = @{}
    $said.Message | Select-String '^(\w+).* took .* (\d+) collective.* (\d+) messages and (\d+) bytes' | ForEach-Object { $steps[$_.Matches.Groups[1].Value] = [long[]]$_.Matches.Groups[2..4].Value }
    $said[-1] | Add-Member Steps $steps -PassThru
}

function Import-System([string] $Path) {
    [PsSddm.Benchmarks.ProblemFile] $file = [PsSddm.Benchmarks.ProblemFile]::new($Path)
    Export-SddmVector -InputObject $file.RightHandSide(0) -Path $loads
    $file
}

# The median seconds of the fastest of the peers, on two ranks, or infinity.
function Measure-Hypre([string] $Path) {
    $env:LIMIT, $env:REPEAT = $PeerTimeLimit, $null
    [double[]] $medians = foreach ($name in $Peer) {
        [double[]] $times = @()
        while ($times.Count -lt $Runs -and $times -notcontains [double]::PositiveInfinity) {
            [object] $run = taskset -c 0,1 bash $RunPeers $Path $name 2>$null | ConvertFrom-Json
            $times += $null -ne $run.residual -and $run.residual -le $Tolerance ? $run.setup + $run.solve : [double]::PositiveInfinity
        }

        Get-Median $times
    }

    ($medians | Measure-Object -Minimum).Minimum
}

New-SddmMatrix -Grid 4 | Export-SddmMatrix "$folder/idle.mtx"
[long] $idle = (Invoke-Job "$folder/idle.mtx" (Import-System "$folder/idle.mtx") 2).PeakBytes
[bool] $hasPeer = $Peer -notcontains 'none' -and (Test-NativePeer)
[object[]] $traffic = @()
[object[]] $results = @(New-Result 'MB of an idle worker' ($idle / 1MB))
foreach ($path in Get-ProblemFile $Problems $Scale $Problem) {
    [string] $name = Split-Path $path -LeafBase
    [PsSddm.Benchmarks.ProblemFile] $file = Import-System $path
    [object] $one, [object] $eight, [object] $sixteen = 1, 8, 16 | ForEach-Object { Invoke-Job $path $file $_ }
    [double] $ours = Get-Median (1..$Runs).ForEach({ Invoke-Job $path $file 2 }).ForEach({ ($_.BuildTime + $_.SolveTime).TotalSeconds })
    [double] $theirs = $hasPeer ? (Measure-Hypre $path) : [double]::PositiveInfinity
    [pscustomobject]@{
        Problem                          = $name
        'Iterations on 1'                = $one.Iterations
        'On 16'                          = $sixteen.Iterations
        'Ratio (target: at most 1.5)'    = $sixteen.Iterations / [double]$one.Iterations
        'MB above idle on 1'             = ($one.PeakBytes - $idle) / 1MB
        'On 8'                           = ($eight.PeakBytes - $idle) / 1MB
        'Share (target: at most 0.25)'   = ($eight.PeakBytes - $idle) / ($one.PeakBytes - $idle)
        'Seconds on 2'                   = $ours
        hypre                            = [double]::IsFinite($theirs) ? $theirs : '-'
        'hypre / ours (target: above 1)' = [double]::IsFinite($theirs) ? $theirs / $ours : '-'
    }

    $traffic += [pscustomobject]@{
        'Busiest of 16'            = $name
        'MB sent before the solve' = ($sixteen.Steps.Reading[2] + $sixteen.Steps.Partitioning[2] + $sixteen.Steps.Building[2]) / 1MB
        'Collectives an iteration' = $sixteen.Steps.Solving[0] / [double]$sixteen.Iterations
        'Messages an iteration'    = $sixteen.Steps.Solving[1] / [double]$sixteen.Iterations
        'MB an iteration'          = $sixteen.Steps.Solving[2] / 1MB / $sixteen.Iterations
    }

    if ($name -eq 'rough3') {
        # The limit counts all private memory, touched or not.
        [long] $cap = 0.9 * $one.PeakBytes
        $results += foreach ($count in 1, 8) {
            [string] $outcome = try { "solved in $((Invoke-Job $path $file $count $cap).Iterations) iterations" } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
            New-Result "$name on $count, with $($cap -shr 20) MB for each" $outcome ($count -eq 1 ? 'fails' : 'solved')
        }
    }
}

$traffic
$results
