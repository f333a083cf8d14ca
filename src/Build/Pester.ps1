<#
.SYNOPSIS
Runs Pester tests against the built module, in a fresh process with no profile.

.PARAMETER Path
A test file or folder. A bare name such as Help means tests/Pester/Help.Tests.ps1.

.PARAMETER Name
Runs only the tests whose full name matches this wildcard.

.PARAMETER Oldest
Runs on PowerShell 7.4 and .NET 8, which it fetches from NuGet.

.PARAMETER Without
Switches these instructions off, to test the code that other processors run.

.PARAMETER Detailed
Lists every test with its time.
#>
param(
    [string] $Path = "$Root/tests/Pester",
    [string] $Name = '*',
    [switch] $Oldest,
    [ValidateSet('Avx512', 'Intrinsics')] [string] $Without,
    [switch] $Detailed
)

[string] $pester = Join-Path $Artifacts Pester
if (-not (Test-Path -LiteralPath "$pester/Pester.psd1")) {
    Invoke-Dotnet msbuild "$PSScriptRoot/Support/Tools.csproj" -restore '-t:CopyPester' "-p:Destination=$pester" '-v:quiet' '-nodeReuse:false'
}

[string] $oldestHome = Join-Path $Artifacts PowerShell74
if ($Oldest -and -not (Test-Path -LiteralPath "$oldestHome/Modules")) {
    Invoke-Dotnet publish "$Root/tests/PowerShell74" --use-current-runtime --self-contained --output $oldestHome --verbosity quiet --disable-build-servers
    Copy-Item -LiteralPath "$oldestHome/runtimes/$($IsWindows ? 'win' : 'unix')/lib/net8.0/Modules" -Destination $oldestHome -Recurse
}

if (Test-Path -LiteralPath "$Root/tests/Pester/$Path.Tests.ps1") {
    $Path = "$Root/tests/Pester/$Path.Tests.ps1"
}

[string] $results = Join-Path $Artifacts pester-counts.json
Remove-Item -LiteralPath $results -ErrorAction Ignore

[string[]] $command = $Oldest ? @((Join-Path $oldestHome pwsh), '-NoProfile', '-NonInteractive') : (Get-PwshCommand)
[System.Diagnostics.ProcessStartInfo] $start = [System.Diagnostics.ProcessStartInfo]::new($command[0], [string[]]@(
        $command | Select-Object -Skip 1
        '-File', "$PSScriptRoot/Support/Invoke-PesterRun.ps1"
        '-Pester', $pester, '-Path', (Convert-Path -LiteralPath $Path), '-Name', $Name, '-Results', $results, '-Verbosity', ($Detailed ? 'Detailed' : 'Normal')
    ))
(Get-InstructionSwitch $Without).GetEnumerator() | ForEach-Object { $start.Environment[$_.Key] = $_.Value }

# The 7.4 host has no package manager of its own, and borrows this one's.
$start.Environment['PSSDDM_TEST_RESOURCEGET'] = Join-Path $PSHOME Modules Microsoft.PowerShell.PSResourceGet
$null = $start.Environment.Remove('PSModulePath')

[System.Diagnostics.Process] $process = [System.Diagnostics.Process]::Start($start)
$process.WaitForExit()

# A run that crashed, or found no test, counts as one failure.
[object] $counts = (Test-Path -LiteralPath $results) ? (Get-Content -LiteralPath $results | ConvertFrom-Json) : @{}
[int] $failed = [Math]::Max([int]$counts.Failed, [int]($process.ExitCode -ne 0 -or [int]$counts.Passed -eq 0))
Add-TestCount "$(Split-Path $Path -Leaf) on PowerShell $($counts.Version)$($Without ? " without $Without" : '')" $counts.Passed $failed
if ($failed) {
    throw 'The Pester tests failed.'
}
