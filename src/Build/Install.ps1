<#
.SYNOPSIS
Builds the module and copies it to a module folder, from which PowerShell loads it on first use.

.PARAMETER Destination
The module folder. The default is the current user's.
#>
param(
    [string] $Destination = ($IsWindows ?
        (Join-Path ([Environment]::GetFolderPath('MyDocuments')) PowerShell Modules) :
        [System.Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES'))
)

& "$PSScriptRoot/Package.ps1"

[string] $version = (Import-PowerShellDataFile -LiteralPath "$Root/PsSddm.psd1").ModuleVersion
[string] $target = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath((Join-Path $Destination PsSddm $version))
Reset-Folder $target
Get-ChildItem -LiteralPath "$Artifacts/package/PsSddm" | Copy-Item -Destination $target -Recurse
"Installed PsSddm $version in $target."
