<#
.SYNOPSIS
The first build plus solve of a fresh process, beside its third.
#>
param([string[]] $Files, [string[]] $Method = 'Auto', [int] $Runs)

foreach ($path in $Files) {
    foreach ($name in $Method) {
        [object[]] $fresh = 1..$Runs | ForEach-Object { Measure-FreshProcess $path $name 3 }
        [double] $first, [double] $third = (Get-Median $fresh.ForEach({ $_.Seconds[0] })), (Get-Median $fresh.ForEach({ $_.Seconds[2] }))
        [pscustomobject]@{ Problem = Split-Path $path -LeafBase; Method = $name; 'First s' = $first; 'Third s' = $third; 'Ratio (target: at most 1.3)' = $first / $third }
    }
}
