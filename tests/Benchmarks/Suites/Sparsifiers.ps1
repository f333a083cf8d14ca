<#
.SYNOPSIS
The three sparsifiers at epsilon 0.5 on complete graphs with random weights, and on a barbell, checked by dense algebra.
#>

function New-RandomComplete([int] $Rows) {
    [random] $random = [random]::new(1)
    [double[, ]] $weights = [double[, ]]::new($Rows, $Rows)
    for ([int] $row = 0; $row -lt $Rows; $row++) {
        for ([int] $other = 0; $other -lt $row; $other++) {
            $weights[$row, $other] = $weights[$other, $row] = 1 - $random.NextDouble()
        }
    }

    ConvertTo-SddmMatrix -InputObject $weights -As Graph
}

function New-Barbell([int] $Clique) {
    [double[, ]] $weights = [double[, ]]::new(2 * $Clique, 2 * $Clique)
    for ([int] $row = 0; $row -lt 2 * $Clique; $row++) {
        for ([int] $other = $row - $row % $Clique; $other -lt $row; $other++) {
            $weights[$row, $other] = $weights[$other, $row] = 1
        }
    }

    $weights[0, $Clique] = $weights[$Clique, 0] = 1e-6
    ConvertTo-SddmMatrix -InputObject $weights -As Graph
}

# The worst of each figure over the seeds.
function Measure-Sparsifier([string] $Name, [PsSddm.SddmMatrix] $Matrix, [string] $Method, [int] $Seeds, [string] $Target) {
    [object[]] $runs = foreach ($seed in 1..$Seeds) {
        [System.Diagnostics.Stopwatch] $clock = [System.Diagnostics.Stopwatch]::StartNew()
        [PsSddm.SddmMatrix] $sparse = New-SddmSparsifier $Matrix -Epsilon 0.5 -Method $Method -Seed $seed
        [double] $seconds = $clock.Elapsed.TotalSeconds
        [double] $exact = (Compare-SddmMatrix $Matrix $sparse -Exact).Epsilon
        [pscustomobject]@{ Edges = $sparse.EdgeCount; Exact = $exact; Miss = [Math]::Abs((Compare-SddmMatrix $Matrix $sparse).Epsilon / $exact - 1); Seconds = $seconds }
    }

    [long] $edges = ($runs.Edges | Measure-Object -Maximum).Maximum
    [pscustomobject]@{
        Graph                          = $Name
        Method                         = $Method
        Edges                          = $edges
        'Edges %'                      = 100.0 * $edges / $Matrix.EdgeCount
        Target                         = $Target
        'Dense epsilon (target: 0.5)'  = ($runs.Exact | Measure-Object -Maximum).Maximum
        'Lanczos off by % (target: 2)' = 100 * ($runs.Miss | Measure-Object -Maximum).Maximum
        Seconds                        = Get-Median $runs.Seconds
    }
}

[PsSddm.SddmMatrix] $complete = New-RandomComplete 1000
Measure-Sparsifier 'complete 1,000' $complete Resistance 1 'at most 20 %'
Measure-Sparsifier 'complete 1,000' $complete Partition 1 'at most 40 %'
Measure-Sparsifier 'complete 200' (New-RandomComplete 200) Barrier 1 "at most $([Math]::Ceiling(199 / [Math]::Pow([Math]::Tanh(0.25), 2))) edges"

[PsSddm.SddmMatrix] $barbell = New-Barbell 300
'Resistance', 'Partition' | ForEach-Object { Measure-Sparsifier 'barbell, worst of 20 seeds' $barbell $_ 20 '' }
