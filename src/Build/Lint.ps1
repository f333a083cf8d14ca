<#
.SYNOPSIS
Checks all C# and PowerShell, tests included, and leaves every project built.

.PARAMETER Fix
Reformats the C# instead of reporting its layout.
#>
using namespace System.Management.Automation.Language

param([switch] $Fix)

function Get-Source {
    [OutputType([System.IO.FileInfo])]
    param([string[]] $Extension)

    @(Get-ChildItem -LiteralPath $Root -File) + @(Get-ChildItem -LiteralPath "$Root/src", "$Root/module", "$Root/tests", "$Root/docs" -File -Recurse) |
        Where-Object { $_.Extension -in $Extension -and $_.FullName.Substring($Root.Length) -notmatch '[\\/](bin|obj)[\\/]' }
}

# The solution is made afresh, so that no project can be left out of it.
[string] $solution = Join-Path $Artifacts PsSddm.slnx
$null = [System.IO.Directory]::CreateDirectory($Artifacts)
[string[]] $projects = Get-Source .csproj | ForEach-Object { "<Project Path=`"$([System.IO.Path]::GetRelativePath($Artifacts, $_.FullName))`" />" }
Set-Content -LiteralPath $solution -Value "<Solution>$projects</Solution>"

# The compiler runs the .NET analyzers, and skips them on whatever an earlier build left up to date.
Invoke-Dotnet build $solution --configuration Release --no-incremental --disable-build-servers --verbosity quiet
foreach ($check in 'whitespace', 'style') {
    Invoke-Dotnet format $check $solution --no-restore @($Fix ? @() : '--verify-no-changes')
}

[bool] $hasAnalyzer = [bool](Get-Module PSScriptAnalyzer -ListAvailable)
[string[]] $faults = foreach ($script in Get-Source .ps1, .psm1, .psd1) {
    [ParseError[]] $errors = $null
    [ScriptBlockAst] $tree = [Parser]::ParseFile($script.FullName, [ref]$null, [ref]$errors)
    $errors | ForEach-Object { "${script}:$($_.Extent.StartLineNumber): $($_.Message)" }

    if (-not $script.FullName.StartsWith((Join-Path $Root tests))) {
        $tree.FindAll({ $args[0] -is [ParameterAst] -and -not $args[0].Attributes.Where({ $_ -is [TypeConstraintAst] }) }, $true) |
            ForEach-Object { "${script}:$($_.Extent.StartLineNumber): The parameter $($_.Name) has no type." }
    }

    if ($hasAnalyzer) {
        Invoke-ScriptAnalyzer -Path $script.FullName -Settings "$PSScriptRoot/Support/ScriptAnalyzer.psd1" |
            ForEach-Object { "${script}:$($_.Line): $($_.Message) ($($_.RuleName))" }
    }
}

if ($faults) {
    $faults | Out-Host
    throw "The PowerShell code has $($faults.Count) faults."
}

"Lint passed. PowerShell was checked by $($hasAnalyzer ? 'PSScriptAnalyzer' : 'its parser, since PSScriptAnalyzer is not installed')."
