<#
.SYNOPSIS
The bytes a second of an iteration and of the matrix-vector product in doubles, beside those of a copy loop.

.DESCRIPTION
Bytes are counted from the arrays that each pass reads and writes. A ratio above 1 means that caches serve some of them.
#>
param([string] $ProblemFolder, [double] $Scale, [string[]] $Problem = ('grid2', 'grid3', 'checker3', 'aniso3', 'rough3', 'smallworld', 'expander', 'powerlaw'))

foreach ($path in Get-ProblemFile (Join-Path $ProblemFolder "$Scale") $Scale $Problem) {
    [PsSddm.InverseChain] $chain = Import-SddmMatrix -LiteralPath $path | New-InverseChain
    [object] $iteration = [PsSddm.Benchmarks.Bandwidth]::OfIteration($chain)
    [object] $product = [PsSddm.Benchmarks.Bandwidth]::OfProduct($chain)
    [pscustomobject]@{
        Problem            = Split-Path $path -LeafBase
        'Iteration MB'     = $iteration.Item1 / 1e6
        'Iteration ms'     = 1e3 * $iteration.Item1 / $iteration.Item2
        'Iteration GB/s'   = $iteration.Item2 / 1e9
        'Copy GB/s'        = $iteration.Item3 / 1e9
        'Iteration / copy' = $iteration.Item2 / $iteration.Item3
        'Product / copy'   = $product.Item2 / $product.Item3
    }
}
