<#
.SYNOPSIS
Build plus solve of the working tree beside a released commit, in alternating runs and at equal residual.

.DESCRIPTION
Each has a process of its own, which waits while the other runs. The working tree also runs with its default norm.
The same chain then solves a plain random right-hand side, whose answer is far smoother and larger than that of M times
a random vector. Rounding keeps its residual above 1e-8 on rough weights, so it stops at 1e-6, and a dash marks a miss.
#>
param([string[]] $Files, [string] $Commit, [string[]] $Method = 'Auto', [int] $Runs)

# Builds a commit under artifacts, once, and gives its folder.
function Get-Release([string] $Name) {
    [string] $hash = git -C $Root rev-parse --verify --quiet "$Name^{commit}"
    [string] $folder = Join-Path $Artifacts releases ($hash ? $hash : $(throw "'$Name' is not a commit of this repository."))
    if (-not (Test-Path -LiteralPath "$folder/module/bin/PsSddm.dll")) {
        Reset-Folder $folder
        git -C $Root archive --output "$folder.zip" $hash
        Expand-Archive -LiteralPath "$folder.zip" -DestinationPath $folder
        Invoke-Dotnet publish "$folder/src/PsSddm" --output "$folder/module/bin" --verbosity quiet '-p:RunAnalyzers=false' --disable-build-servers | Out-Host
    }

    $folder
}

function Start-Contestant([string] $Folder) {
    [string[]] $command = @(Get-PwshCommand) + '-File', "$PSScriptRoot/../Support/Invoke-Contestant.ps1", "$Folder/PsSddm.psd1", "$Artifacts/bench/PsSddm.Benchmarks.dll"
    [System.Diagnostics.ProcessStartInfo] $start = [System.Diagnostics.ProcessStartInfo]::new($command[0], [string[]]($command | Select-Object -Skip 1))
    $start.RedirectStandardInput = $start.RedirectStandardOutput = $true
    [System.Diagnostics.Process]::Start($start)
}

function Measure-Contestant([System.Diagnostics.Process] $Process, [hashtable] $Order) {
    $Process.StandardInput.WriteLine(($Order | ConvertTo-Json -Compress))
    [object] $run = ($Process.StandardOutput.ReadLine() ?? $(throw 'A contestant ended early.')) | ConvertFrom-Json
    $run.Residual -le $Tolerance ? $run : $(throw "An answer has a true relative residual of $($run.Residual).")
}

[System.Diagnostics.Process] $released, [System.Diagnostics.Process] $working = (Start-Contestant (Get-Release $Commit)), (Start-Contestant $Root)
try {
    foreach ($path in $Files) {
        foreach ($name in $Method) {
            [hashtable] $order = @{ Path = $path; Method = $name; Tolerance = $Tolerance }
            [hashtable] $residual = @{ Norm = 'Residual'; PlainTolerance = 1e-6 }
            [object[]] $rounds = foreach ($round in 0..$Runs) {
                @{
                    Released = Measure-Contestant $released ($order + $residual)
                    Working  = Measure-Contestant $working ($order + $residual)
                    Default  = Measure-Contestant $working $order
                }
            }

            # The first round compiles the code. Ratios are taken within a round, so that drift cancels.
            $rounds = $rounds | Select-Object -Skip 1
            [System.Collections.Specialized.OrderedDictionary] $row = [ordered]@{ Problem = Split-Path $path -LeafBase; Method = $name }
            foreach ($who in 'Released', 'Working', 'Default') {
                $row["${who}: build + solve s (iterations)"] = '{0} + {1} ({2})' -f (Format-Number (Get-Median $rounds.$who.Build)), (Format-Number (Get-Median $rounds.$who.Solve)), $rounds[0].$who.Iterations
            }

            $row["Solve, working / $Commit"] = Get-Median $rounds.ForEach({ $_.Working.Solve / $_.Released.Solve })
            $row['Build + solve, the same'] = Get-Median $rounds.ForEach({ $_.Working.Total / $_.Released.Total })
            [bool] $isReached = -not $rounds.Where({ [Math]::Max($_.Working.PlainResidual, $_.Released.PlainResidual) -gt $residual.PlainTolerance })
            $row['Plain random: s (iterations)'] = $isReached ? ('{0} ({1})' -f (Format-Number (Get-Median $rounds.Working.Plain)), $rounds[0].Working.PlainIterations) : '-'
            $row['Plain random, the same ratio'] = $isReached ? (Get-Median $rounds.ForEach({ $_.Working.Plain / $_.Released.Plain })) : '-'
            $row['Default norm / residual'] = Get-Median $rounds.ForEach({ $_.Default.Total / $_.Working.Total })
            [pscustomobject]$row
        }
    }
}
finally {
    $released, $working | ForEach-Object { $_.Kill(); $_.Dispose() }
}
