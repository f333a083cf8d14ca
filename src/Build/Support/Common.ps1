# What every task may use. build.ps1 loads it.

[string] $Root = Convert-Path -LiteralPath "$PSScriptRoot/../../.."
[string] $Artifacts = Join-Path $Root artifacts

# Runs dotnet, and throws if it fails.
function Invoke-Dotnet {
    dotnet @args
    if ($LASTEXITCODE) {
        throw "'dotnet $args' failed with exit code $LASTEXITCODE."
    }
}

# Runs this PowerShell again in a fresh process with no profile, and throws if it fails.
function Invoke-Pwsh {
    [string[]] $command = Get-PwshCommand
    & $command[0] @($command | Select-Object -Skip 1) @args
    if ($LASTEXITCODE) {
        throw "PowerShell failed with exit code $LASTEXITCODE."
    }
}

# The words that start this PowerShell with no profile. As a dotnet tool it has no executable of its own.
function Get-PwshCommand {
    [OutputType([string])]
    param()

    [Environment]::ProcessPath
    if ([System.IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet') {
        Join-Path $PSHOME pwsh.dll
    }

    '-NoProfile', '-NonInteractive'
}

# Makes an empty folder, deleting what was there.
function Reset-Folder([string] $Path) {
    if (Test-Path -LiteralPath $Path) {
        Remove-Item -LiteralPath $Path -Recurse -Force
    }

    $null = [System.IO.Directory]::CreateDirectory($Path)
}

# Records a test run, so that the last line of a longer run can add them all up.
function Add-TestCount([string] $Name, [int] $Passed, [int] $Failed) {
    $null = [System.IO.Directory]::CreateDirectory($Artifacts)
    [pscustomobject]@{ Passed = $Passed; Failed = $Failed; Name = $Name } | Export-Csv -LiteralPath "$Artifacts/test-counts.csv" -Append -UseQuotes AsNeeded
}

# The environment variables that keep .NET from using some instructions. .NET 8 and 10 name AVX-512 differently.
function Get-InstructionSwitch {
    [OutputType([hashtable])]
    param([string] $Without)

    switch ($Without) {
        Avx512 { @{ DOTNET_EnableAVX512 = '0'; DOTNET_EnableAVX512F = '0' } }
        Intrinsics { @{ DOTNET_EnableHWIntrinsic = '0' } }
        default { @{} }
    }
}
