# The fresh process of the Pester task.
param([string] $Pester, [string] $Path, [string] $Name, [string] $Verbosity)

$ErrorActionPreference = 'Stop'
Import-Module "$Pester/Pester.psd1"
$ErrorActionPreference = 'Continue'

[object] $result = Invoke-Pester -Configuration @{
    Run    = @{ Path = $Path; PassThru = $true }
    Filter = @{ FullName = $Name }
    Output = @{ Verbosity = $Verbosity }
}
exit [int]($result.Result -ne 'Passed' -or $result.PassedCount -eq 0)
