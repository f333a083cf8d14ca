#Requires -Version 7.4
<#
.SYNOPSIS
Runs src/Build/<Task>.ps1, and passes any further arguments on to it. docs/development.md lists the tasks.

.EXAMPLE
dotnet pwsh ./build.ps1 Test
#>
param([string] $Task = 'Build')

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/src/Build/Support/Common.ps1"

[System.IO.FileInfo[]] $tasks = Get-ChildItem -LiteralPath "$PSScriptRoot/src/Build" -Filter *.ps1
[System.IO.FileInfo] $chosen = $tasks | Where-Object BaseName -EQ $Task
if (-not $chosen) {
    throw "There is no task '$Task'. The tasks are $($tasks.BaseName -join ', ')."
}

& $chosen.FullName @args
