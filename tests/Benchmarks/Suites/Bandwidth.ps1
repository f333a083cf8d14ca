<#
.SYNOPSIS
The bytes a second of the matrix-vector product, beside those of a copy loop.

.DESCRIPTION
Only bytes that the product moves count: it reads the weights of checker3, but not those of grid3, which are all equal.
#>
param([string] $ProblemFolder, [double] $Scale, [string[]] $Problem = ('grid3', 'checker3'))

foreach ($path in Get-ProblemFile (Join-Path $ProblemFolder "$Scale") $Scale $Problem) {
    [object] $rates = [PsSddm.Benchmarks.Bandwidth]::Measure((Import-SddmMatrix -LiteralPath $path | New-InverseChain))
    [pscustomobject]@{
        Problem                        = Split-Path $path -LeafBase
        'Product GB/s'                 = $rates.Item1 / 1e9
        'Copy GB/s'                    = $rates.Item2 / 1e9
        'Ratio (target: at least 0.7)' = $rates.Item1 / $rates.Item2
    }
}
