# What every suite may use. Loading it also loads the module and the benchmark's own assembly.

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/../../../src/Build/Support/Common.ps1"
Import-Module "$Root/PsSddm.psd1"
$null = [System.Reflection.Assembly]::LoadFrom("$Artifacts/bench/PsSddm.Benchmarks.dll")

[double] $Tolerance = 1e-8
[string] $RunPeers = Convert-Path -LiteralPath "$PSScriptRoot/../Peers/run_peers"

function Get-Median([double[]] $Value) {
    [Array]::Sort($Value)
    ($Value[($Value.Count - 1) -shr 1] + $Value[$Value.Count -shr 1]) / 2
}

function New-Result([string] $Measure, [object] $Value, [string] $Target = '') {
    [pscustomobject]@{ Measure = $Measure; Value = $Value; Target = $Target }
}

# Three significant digits, or a whole number with its thousands marked.
function Format-Number([object] $Value) {
    if ($Value -isnot [double] -and $Value -isnot [int] -and $Value -isnot [long]) {
        return "$Value"
    }

    [double] $size = [Math]::Abs($Value)
    [string] $format = if ($Value -isnot [double] -or $size -ge 100 -or $size -eq 0) { 'N0' }
    elseif ($size -ge 1e-4) { "F$(2 - [Math]::Floor([Math]::Log10($size)))" }
    else { '0.0e0' }
    $Value.ToString($format, [cultureinfo]::InvariantCulture)
}

# Prints each object as a row when it comes, and starts a new table whenever the columns change.
function ConvertTo-MarkdownTable {
    begin { [string] $heading = '' }
    process {
        [string[]] $columns = $_.PSObject.Properties.Name
        if ($heading -ne "| $($columns -join ' | ') |") {
            '', ($heading = "| $($columns -join ' | ') |"), "|$('---|' * $columns.Count)"
        }

        "| $($_.PSObject.Properties.ForEach({ Format-Number $_.Value }) -join ' | ') |"
    }
}

# Gives each problem's file in a folder, making those that are missing. Without SciPy only the two plain grids can be made.
function Get-ProblemFile([string] $Folder, [double] $Scale, [string[]] $Name) {
    $null = [System.IO.Directory]::CreateDirectory($Folder)
    foreach ($problem in $Name) {
        [string] $path = Join-Path $Folder "$problem.mtx"
        if (Test-Path -LiteralPath $path) {
            $path
        }
        elseif ($python = Find-SciPy) {
            & $python "$PSScriptRoot/../make_problems.py" $Folder "$Scale" $problem | Out-Host
            $LASTEXITCODE ? $(throw "make_problems.py could not make '$problem'.") : $path
        }
        elseif ($problem -match '^grid([23])$') {
            [int] $sides = $Matches[1]
            New-SddmMatrix -Grid (@([Math]::Round([Math]::Pow(1e6 * $Scale, 1 / $sides))) * $sides) | Export-SddmMatrix $path
            $path
        }
        else {
            Write-Warning "'$problem' is left out: making it needs Python 3 with SciPy."
        }
    }
}

function Test-NativePeer {
    if (-not $IsLinux -or -not (Get-Command mpicxx -ErrorAction Ignore)) {
        return $false
    }

    bash $RunPeers --build 2>$null
    -not $LASTEXITCODE
}

# Gives the file of one of the seven modest problems, grounded so that every peer can factor it.
# A public network that is not in ../shared/data is replaced by a generated one of its kind and size.
function Get-ModestProblemFile([string] $Folder, [string] $Name) {
    [hashtable] $public = @{ rome99 = 'rome99.gr'; power = 'power.graph'; 'wiki-Vote' = 'wiki-Vote.txt'; '4elt' = '4elt.graph' }
    [string] $source = "$Root/../shared/data/$($public[$Name])"
    [bool] $isPublic = Test-Path -LiteralPath $source -PathType Leaf
    [string] $path = Join-Path ([System.IO.Directory]::CreateDirectory($Folder).FullName) "$Name$($public[$Name] -and -not $isPublic ? '-like' : '').mtx"
    if (-not (Test-Path -LiteralPath $path)) {
        [PsSddm.SddmMatrix] $matrix = $isPublic ? (Import-SddmMatrix -LiteralPath $source -WarningAction Ignore) : [PsSddm.Benchmarks.ModestProblems]::Generate($Name)
        [PsSddm.Benchmarks.ModestProblems]::Grounded($matrix) | Export-SddmMatrix -LiteralPath $path
    }

    $path
}

# The median of the milliseconds that some work takes, after one run that is not timed.
function Measure-Millisecond([scriptblock] $Work, [int] $Count) {
    Get-Median (0..$Count | ForEach-Object { (Measure-Command $Work).TotalMilliseconds } | Select-Object -Skip 1)
}

function Find-SciPy {
    Get-Command python3, python -CommandType Application -All -ErrorAction Ignore |
        Where-Object { & $_ -c 'import scipy.sparse' 2>$null; -not $LASTEXITCODE } |
        Select-Object -First 1 -ExpandProperty Source
}

# A problem as the module reads it and as the benchmark does, with the peers' right-hand side.
function Import-Problem([string] $Path) {
    [PsSddm.Benchmarks.ProblemFile] $file = [PsSddm.Benchmarks.ProblemFile]::new($Path)
    [pscustomobject]@{ Name = Split-Path $Path -LeafBase; Matrix = Import-SddmMatrix -LiteralPath $Path; File = $file; RightHandSide = $file.RightHandSide(0) }
    [GC]::Collect()
}

# Gives the true relative residual, and throws if it misses the tolerance.
function Assert-Residual([PsSddm.Benchmarks.ProblemFile] $File, [object] $RightHandSide, [PsSddm.SddmSolution] $Solution) {
    [double] $residual = $File.RelativeResidual($RightHandSide, $Solution.Values)
    $residual -le $Tolerance ? $residual : $(throw "An answer has a true relative residual of $residual.")
}

# Builds and solves once, by the clock around the two cmdlets. It stops by the residual, as the peers do.
function Invoke-TimedSolve([PsSddm.SddmMatrix] $Matrix, [object] $RightHandSide, [string] $Method, [hashtable] $Throttle = @{}) {
    [hashtable] $choice = $Method -eq 'Partition' ? @{ Sparsifier = $Method } : @{ Method = $Method }
    [System.Diagnostics.Stopwatch] $clock = [System.Diagnostics.Stopwatch]::StartNew()
    [PsSddm.InverseChain] $chain = New-InverseChain $Matrix @choice @Throttle
    [double] $build = $clock.Elapsed.TotalSeconds
    [PsSddm.SddmSolution] $solution = Invoke-SddmSolve $RightHandSide -Chain $chain -Tolerance $Tolerance -Norm Residual -WarningAction SilentlyContinue @Throttle
    [double] $total = $clock.Elapsed.TotalSeconds
    [pscustomobject]@{ Build = $build; Solve = $total - $build; Total = $total; Bytes = $chain.Bytes; Solution = $solution }
}

# The medians of some checked builds and solves of an imported problem.
function Measure-Solve([object] $Problem, [string] $Method, [int] $Runs, [hashtable] $Throttle = @{}) {
    [object[]] $timings = 1..$Runs | ForEach-Object { Invoke-TimedSolve $Problem.Matrix $Problem.RightHandSide $Method $Throttle }
    [double[]] $residuals = $timings | ForEach-Object { Assert-Residual $Problem.File $Problem.RightHandSide $_.Solution }
    [pscustomobject]@{
        Build      = Get-Median $timings.Build
        Solve      = Get-Median $timings.Solve
        Total      = Get-Median $timings.Total
        Iterations = $timings[0].Solution.Iterations
        Bytes      = $timings[0].Bytes
        Residual   = $residuals[0]
    }
}

# Imports, builds and solves in a new process. Measure-FreshProcess.ps1 says what comes back.
function Measure-FreshProcess([string] $Path, [string] $Method, [int] $Solves) {
    Invoke-Pwsh -File "$PSScriptRoot/Measure-FreshProcess.ps1" $Path $Method $Solves | ConvertFrom-Json
}
