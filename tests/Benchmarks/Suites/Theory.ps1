<#
.SYNOPSIS
The paper's bounds on squaring chains for grids over two decades of size. These are counts, so no machine changes them.
#>

foreach ($dimensions in 1, 2, 3) {
    foreach ($size in 1e3, 1e4, 1e5) {
        [int] $side = [Math]::Pow($size, 1 / $dimensions)
        [PsSddm.SddmMatrix] $matrix = New-SddmMatrix -Grid (@($side) * $dimensions)
        [PsSddm.InverseChain] $chain = New-InverseChain $matrix -Method Squaring

        # The closed form for a grid with a fixed boundary, in any dimension.
        [double] $logKappa = -2 * [Math]::Log2([Math]::Tan([Math]::PI / (2 * ($side + 1))))
        [int] $path = [PsSddm.Benchmarks.DependencyPath]::Longest($chain)
        [pscustomobject]@{
            Grid               = @($side) * $dimensions -join ' × '
            n                  = $matrix.RowCount
            'log₂ κ'           = $logKappa
            d                  = $chain.Depth - 1
            Nonzeros           = $chain.NonZeroCount
            'Nonzeros / (n·d)' = $chain.NonZeroCount / $matrix.RowCount / ($chain.Depth - 1.0)
            'Longest path'     = $path
            'Path / d'         = $path / ($chain.Depth - 1.0)
            'ε'                = (Measure-InverseChain $chain).Epsilon
            Iterations         = (Invoke-SddmSolve (New-SddmVector $matrix -Random) -Chain $chain).Iterations
        }
    }
}
