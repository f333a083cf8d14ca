# The fresh process of the Pester task.
param([string] $Pester, [string] $Path, [string] $Name, [string] $Results, [string] $Verbosity)

Import-Module "$Pester/Pester.psd1" -ErrorAction Stop

[object] $run = Invoke-Pester -Configuration @{
    Run    = @{ Path = $Path; PassThru = $true }
    Filter = @{ FullName = $Name }
    Output = @{ Verbosity = $Verbosity }
}

@{
    Passed  = $run.PassedCount
    Failed  = $run.FailedCount + $run.FailedBlocksCount + $run.FailedContainersCount
    Version = "$($PSVersionTable.PSVersion)"
} | ConvertTo-Json | Set-Content -LiteralPath $Results
