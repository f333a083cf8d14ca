<#
.SYNOPSIS
Ten times the scale beside the scale given: the second build plus solve of a fresh process, and the peak memory of the first.
#>
param([string] $ProblemFolder, [double] $Scale, [string[]] $Problem = ('grid3', 'smallworld'), [string[]] $Method = 'Auto', [int] $Runs)

foreach ($name in $Problem) {
    [string[]] $paths = $Scale, [Math]::Round(10 * $Scale, 9) | ForEach-Object { Get-ProblemFile (Join-Path $ProblemFolder "$_") $_ $name }
    foreach ($kind in $paths.Count -eq 2 ? $Method : @()) {
        [object] $small, [object] $large = foreach ($path in $paths) {
            [object[]] $fresh = 1..$Runs | ForEach-Object { Measure-FreshProcess $path $kind 2 }
            @{ Seconds = Get-Median $fresh.ForEach({ $_.Seconds[1] }); Bytes = Get-Median $fresh.Bytes }
        }

        [pscustomobject]@{
            Problem                             = $name
            Method                              = $kind
            'Small s'                           = $small.Seconds
            'Large s'                           = $large.Seconds
            'Time ratio (target: at most 13)'   = $large.Seconds / $small.Seconds
            'Small MB'                          = $small.Bytes / 1MB
            'Large MB'                          = $large.Bytes / 1MB
            'Memory ratio (target: at most 11)' = $large.Bytes / $small.Bytes
        }
    }
}
