<#
.SYNOPSIS
A squaring chain with the Partition sparsifier beside the default one, in alternating runs, at a hundredth, a tenth and all of -Scale.
#>
param([string] $ProblemFolder, [string[]] $Problem = 'grid3', [double] $Scale, [int] $Runs)

foreach ($name in $Problem) {
    [double] $before = [double]::NaN
    foreach ($size in ($Scale / 100), ($Scale / 10), $Scale) {
        [object] $imported = Import-Problem (Get-ProblemFile (Join-Path $ProblemFolder "$size") $size $name)
        [hashtable] $timings = @{}

        # The smallest size also compiles the code, so it runs more often.
        foreach ($method in ('Squaring', 'Partition') * ([double]::IsNaN($before) ? 5 * $Runs : $Runs)) {
            $timings[$method] += @(Measure-Solve $imported $method 1)
        }

        [double] $seconds = Get-Median $timings.Partition.Total
        [pscustomobject]@{
            Problem                                 = $name
            Rows                                    = $imported.Matrix.RowCount
            'Build plus solve s'                    = $seconds
            Iterations                              = $timings.Partition[0].Iterations
            'Times the default (target: at most 5)' = $seconds / (Get-Median $timings.Squaring.Total)
            'Growth (target: at most 13)'           = [double]::IsNaN($before) ? '' : $seconds / $before
        }
        $before = $seconds
    }
}
