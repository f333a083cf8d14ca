<#
.SYNOPSIS
Importing a saved chain, from the file cache, beside building it.
#>
param([string] $ProblemFolder, [double] $Scale, [string[]] $Problem = ('grid2', 'grid3', 'smallworld'), [string[]] $Method = 'Elimination', [int] $Runs)

[string] $saved = Join-Path $Artifacts bench saved.chain
foreach ($path in Get-ProblemFile (Join-Path $ProblemFolder "$Scale") $Scale $Problem) {
    [object] $system = Import-Problem $path
    foreach ($name in $Method) {
        [double] $build = Get-Median (1..$Runs).ForEach({ (Measure-Command { $built = New-InverseChain $system.Matrix -Method $name }).TotalSeconds })
        [double] $export = (Measure-Command { Export-InverseChain -LiteralPath $saved -Chain $built }).TotalSeconds
        [double] $import = Get-Median (1..$Runs).ForEach({ (Measure-Command { $loaded = Import-InverseChain -LiteralPath $saved }).TotalSeconds })
        $null = Assert-Residual $system.File $system.RightHandSide (Invoke-SddmSolve $system.RightHandSide -Chain $loaded)
        [pscustomobject]@{
            Problem                               = $system.Name
            Method                                = $name
            'File MB'                             = (Get-Item -LiteralPath $saved).Length / 1MB
            'Build s'                             = $build
            'Export s'                            = $export
            'Import s'                            = $import
            'Build / import (target: at least 3)' = $build / $import
        }
        Remove-Item -LiteralPath $saved
    }
}
