# Dot-source this in BeforeAll: it imports the built module and names the folders that tests read.

. "$PSScriptRoot/../../src/Build/Support/Common.ps1"
$Examples = Join-Path $Root docs examples
$ProgressPreference = 'SilentlyContinue'

Import-Module "$Root/PsSddm.psd1" -ErrorAction Stop

# Another runspace in this process, with the module imported.
function New-Shell {
    $shell = [powershell]::Create()
    $null = $shell.AddCommand('Import-Module').AddArgument("$Root/PsSddm.psd1").Invoke()
    $shell.Commands.Clear()
    $shell
}

# Runs a script in a fresh process, where any error is fatal, and returns its lines of output.
function Invoke-Fresh([scriptblock] $Script, [string[]] $Arguments = @(), [hashtable] $Environment = @{}) {
    $file = Join-Path $TestDrive "$(New-Guid).ps1"
    Set-Content -LiteralPath $file -Value "`$ErrorActionPreference = 'Stop'; `$ProgressPreference = 'SilentlyContinue'; $Script"
    $command = Get-PwshCommand
    $start = [System.Diagnostics.ProcessStartInfo]::new($command[0], [string[]](@($command | Select-Object -Skip 1) + '-File' + $file + $Arguments))
    $start.WorkingDirectory = $TestDrive
    $start.RedirectStandardOutput = $start.RedirectStandardError = $true
    $Environment.GetEnumerator() | ForEach-Object { $start.Environment[$_.Key] = $_.Value }

    $process = [System.Diagnostics.Process]::Start($start)
    $output, $errors = $process.StandardOutput.ReadToEndAsync(), $process.StandardError.ReadToEndAsync()
    if (-not $process.WaitForExit([timespan]::FromMinutes(5))) {
        $process.Kill($true)
        throw 'The process did not end.'
    }

    if ($process.ExitCode) {
        throw "The process failed with exit code $($process.ExitCode): $($errors.Result)"
    }

    $output.Result.TrimEnd() -split '\r?\n'
}
