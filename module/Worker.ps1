# One process of Invoke-SddmDistributedSolve, which starts it. For a batch script, that cmdlet has -Worker.
param([Parameter(Mandatory)] [string] $Job)

$ErrorActionPreference = 'Stop'
[type] $worker = [System.Reflection.Assembly]::LoadFrom("$PSScriptRoot/bin/PsSddm.Core.dll").GetType('PsSddm.Distributed.Jobs.Worker', $true)
exit $worker.GetMethod('Serve').Invoke($null, @($Job))
