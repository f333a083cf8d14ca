<#
.SYNOPSIS
Builds the module, then imports an example matrix, builds a chain, measures it and solves.
#>
param()

& "$PSScriptRoot/Build.ps1"
Invoke-Pwsh -File "$Root/docs/examples/demo.ps1"
