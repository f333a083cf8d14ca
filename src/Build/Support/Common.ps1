# What every task may use. build.ps1 loads it.

[string] $Root = Convert-Path -LiteralPath "$PSScriptRoot/../../.."
[string] $Artifacts = Join-Path $Root artifacts

function Invoke-Dotnet {
    <# .SYNOPSIS
    Runs dotnet, and throws if it fails. #>
    dotnet @args
    if ($LASTEXITCODE) {
        throw "'dotnet $args' failed with exit code $LASTEXITCODE."
    }
}

function Invoke-Pwsh {
    <# .SYNOPSIS
    Runs this PowerShell again in a fresh process with no profile, and throws if it fails. #>
    [string[]] $arguments = @('-NoProfile', '-NonInteractive') + $args
    if ([System.IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet') {
        $arguments = @(Join-Path $PSHOME pwsh.dll) + $arguments
    }

    & ([Environment]::ProcessPath) @arguments
    if ($LASTEXITCODE) {
        throw "PowerShell failed with exit code $LASTEXITCODE."
    }
}
