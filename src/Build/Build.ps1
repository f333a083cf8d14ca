<#
.SYNOPSIS
Builds the module in place, so that Import-Module ./PsSddm.psd1 works.

.PARAMETER Quick
Leaves out the analyzers and help, and keeps the compiler running for the next build.
#>
param([switch] $Quick)

[string] $bin = Join-Path $Root module bin
[string[]] $options = $Quick ? @('-p:RunAnalyzers=false', '-nodeReuse:false') : @('--disable-build-servers')

# Deleting first leaves a session that has the old assemblies mapped unharmed.
Reset-Folder $bin
Invoke-Dotnet publish "$Root/src/PsSddm" --output $bin --verbosity quiet @options

if (-not $Quick) {
    Invoke-Pwsh -File "$PSScriptRoot/Support/Write-Help.ps1" -Root $Root -Destination "$bin/en-US"
}
