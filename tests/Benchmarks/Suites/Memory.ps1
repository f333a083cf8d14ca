<#
.SYNOPSIS
The peak working set of a fresh process that imports, builds and solves, above that of the idle shell.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [int] $Runs)

foreach ($path in $Files) {
    foreach ($name in $Method) {
        [object[]] $fresh = 1..$Runs | ForEach-Object { Measure-FreshProcess $path $name 1 }
        [double] $bytes = Get-Median $fresh.Bytes
        [pscustomobject]@{
            Problem                                 = Split-Path $path -LeafBase
            Method                                  = $name
            'Peak MB'                               = $bytes / 1MB
            'Bytes a nonzero (target: at most 100)' = $bytes / $fresh[0].NonZeroCount
        }
    }
}
