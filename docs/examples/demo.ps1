# The steady temperature of a plate under three heat loads.
$ErrorActionPreference = 'Stop'
Import-Module "$PSScriptRoot/../../PsSddm.psd1"

'The matrix:'
[PsSddm.SddmMatrix] $plate = Import-SddmMatrix -LiteralPath "$PSScriptRoot/plate.mtx"
$plate | Out-Host

'Its inverse chain:'
[PsSddm.InverseChain] $chain = $plate | New-InverseChain
$chain, $chain.Levels | ForEach-Object { $_ | Out-Host }

'How close the chain is to the inverse:'
$chain | Measure-InverseChain | Out-Host

'One solution for each column of loads.csv:'
[PsSddm.SddmSolution[]] $solutions = Import-SddmVector -LiteralPath "$PSScriptRoot/loads.csv" | Invoke-SddmSolve -Chain $chain
$solutions | Out-Host

"The three hottest cells under the load '$($solutions[-1].Name)':"
$solutions[-1] | ConvertFrom-SddmVector | Sort-Object Value -Descending -Top 3 | Out-Host
