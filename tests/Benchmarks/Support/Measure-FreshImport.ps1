<#
.SYNOPSIS
Prints as JSON the seconds of a process's first import, and its peak working set less that of the idle shell.
#>
param([string] $Path)

$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../../../PsSddm.psd1"
[long] $idle = [System.Diagnostics.Process]::GetCurrentProcess().WorkingSet64
[double] $seconds = (Measure-Command { Import-SddmMatrix -LiteralPath $Path -ErrorAction Stop }).TotalSeconds
@{ Seconds = $seconds; Bytes = [System.Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 - $idle } | ConvertTo-Json
