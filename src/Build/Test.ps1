<#
.SYNOPSIS
Lints, builds and runs every test. A step that fails does not stop the later ones.

.PARAMETER Exhaustive
Also runs the slowest core tests and the Pester tests with AVX-512 off and with all hardware intrinsics off.
#>
param([switch] $Exhaustive)

[string] $counts = Join-Path $Artifacts test-counts.csv
Remove-Item -LiteralPath $counts -ErrorAction Ignore

# Without intrinsics, vectors are emulated and these would take five minutes. Smaller tests cover their kernels.
[string[]] $slowest = 'Tests.Report', 'ArchitectureTests', 'PaperTests', 'ChainFileTests', 'SparsificationTests', 'ScalingTests', 'QualityTests',
    'SolverTests.ThreadsDoNotChangeABit', 'ReachesTheResidual', 'ALargeSystem', 'NoAnswerOnABadlyScaledGraph', 'ProjectionBrings',
    'NoOffsetOfAFaintlyGroundedGuess', 'EachFamilyGetsItsKinds', 'EpsilonIsAPromise', 'ScalingScalesTheAnswer', 'IterationsHardlyDependOnTheGrid'
[string] $filter = $Exhaustive ? '' : $slowest.ForEach({ "FullyQualifiedName!~$_" }) -join '&'

[System.Collections.Specialized.OrderedDictionary] $steps = [ordered]@{
    'Lint'                      = { & "$PSScriptRoot/Lint.ps1" }
    'Package'                   = { & "$PSScriptRoot/Package.ps1" }
    'Xunit'                     = { & "$PSScriptRoot/Xunit.ps1" -NoBuild }
    'Xunit -Without Avx512'     = { & "$PSScriptRoot/Xunit.ps1" -NoBuild -Filter $filter -Without Avx512 }
    'Xunit -Without Intrinsics' = { & "$PSScriptRoot/Xunit.ps1" -NoBuild -Filter $filter -Without Intrinsics }
    'Pester'                    = { & "$PSScriptRoot/Pester.ps1" }
    'Pester -Oldest'            = { & "$PSScriptRoot/Pester.ps1" -Oldest }
}
if ($Exhaustive) {
    $steps['Pester -Without Avx512'] = { & "$PSScriptRoot/Pester.ps1" -Without Avx512 }
    $steps['Pester -Without Intrinsics'] = { & "$PSScriptRoot/Pester.ps1" -Without Intrinsics }
}

if (-not [System.Runtime.Intrinsics.X86.Avx512F]::IsSupported) {
    'This processor has no AVX-512, so the plain runs are the runs without it.'
    'Xunit', 'Pester' | ForEach-Object { $steps.Remove("$_ -Without Avx512") }
}

[string[]] $failedSteps = @()
foreach ($step in $steps.GetEnumerator()) {
    [System.Diagnostics.Stopwatch] $clock = [System.Diagnostics.Stopwatch]::StartNew()
    "== $($step.Key)"
    try {
        & $step.Value
    }
    catch {
        $failedSteps += $step.Key
        "$($step.Key): $_"
    }

    "== $($step.Key) took $([int]$clock.Elapsed.TotalSeconds) s"
}

Import-Csv -LiteralPath $counts | Format-Table Name, Passed, Failed
'Skipped: jobs under real MPI. With Open MPI and MPICH installed, ./build.ps1 Pester tests/Mpi runs them.'
if ($failedSteps) {
    throw "These steps failed: $($failedSteps -join ', ')."
}
