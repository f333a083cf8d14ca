<#
.SYNOPSIS
Runs Pester tests against the built module, in a fresh process with no profile.

.PARAMETER Path
Test files or folders. A bare name such as Help means tests/Pester/Help.Tests.ps1.

.PARAMETER Name
Runs only the tests whose full name matches this wildcard.

.PARAMETER Detailed
Lists every test with its time.
#>
param([string] $Path = "$Root/tests/Pester", [string] $Name = '*', [switch] $Detailed)

[string] $pester = Join-Path $Artifacts Pester
if (-not (Test-Path -LiteralPath "$pester/Pester.psd1")) {
    Invoke-Dotnet msbuild "$PSScriptRoot/Support/Tools.csproj" -restore '-t:CopyPester' "-p:Destination=$pester" '-v:quiet' '-nodeReuse:false'
}

if (Test-Path -LiteralPath "$Root/tests/Pester/$Path.Tests.ps1") {
    $Path = "$Root/tests/Pester/$Path.Tests.ps1"
}

Invoke-Pwsh -File "$PSScriptRoot/Support/Invoke-PesterRun.ps1" -Pester $pester -Path (Convert-Path -LiteralPath $Path) "-Name:$Name" -Verbosity ($Detailed ? 'Detailed' : 'Normal')
