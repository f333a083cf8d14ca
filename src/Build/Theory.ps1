<#
.SYNOPSIS
Prints the tables of docs/theory.md: the squaring chain's depth, size and longest path, and the three sparsifiers.

.PARAMETER NoBuild
Uses the assemblies of the last benchmark run.
#>
param([switch] $NoBuild)

& "$PSScriptRoot/Bench.ps1" -Suite Theory, Sparsifiers -NoBuild:$NoBuild
