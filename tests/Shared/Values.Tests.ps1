BeforeDiscovery {
    $expected = (Get-Content "$PSScriptRoot/../../../shared/data/expected.json" -Raw | ConvertFrom-Json -AsHashtable).GetEnumerator() |
        ForEach-Object { $_.Value + @{ File = $_.Key } }
    $withMethods = foreach ($case in $expected | Where-Object File -like *.mtx) { 'Auto', 'Squaring', 'Elimination' | ForEach-Object { $case + @{ Method = $_ } } }
}

BeforeAll {
    . "$PSScriptRoot/../Pester/Setup.ps1"
    $data = "$Root/../shared/data"
    $matrices = @{}

    function Get-Matrix($File) { ($matrices[$File] ??= Import-SddmMatrix "$data/$File" -WarningAction Ignore) }

    function Assert-SixDigits($Actual, $Expected) { [Math]::Abs($Actual / $Expected - 1) | Should -BeLessThan 5e-7 -Because "$Actual should be $Expected" }
}

Describe 'Reference values' {
    It 'the sum of x in M x = 1 for <File>, by <Method>' -ForEach ($withMethods | Where-Object SumForOnes) {
        $matrix = Get-Matrix $File
        $x = $matrix | New-InverseChain -Method $Method | Invoke-SddmSolve -RightHandSide (New-SddmVector $matrix -Constant 1)
        Assert-SixDigits ($x.Values | Measure-Object -Sum).Sum $SumForOnes
    }

    It 'the resistance in <File>, by <Method>' -ForEach ($withMethods | Where-Object Resistance) {
        Assert-SixDigits (Get-Matrix $File | New-InverseChain -Method $Method | Measure-SddmResistance -From $From -To $To).Resistance $Resistance
    }

    It 'the resistance in <File>' -ForEach ($expected | Where-Object Resistance) {
        Assert-SixDigits (Get-Matrix $File | Measure-SddmResistance -From $From -To $To).Resistance $Resistance
    }

    It 'the second eigenvalue of <File>' -ForEach ($expected | Where-Object Lambda2) {
        Assert-SixDigits (Get-Matrix $File | Get-SddmEigenvector).Eigenvalue $Lambda2
    }

    It 'the maximum flow in <File>' -ForEach ($expected | Where-Object MaxFlow) {
        $flow = Get-Matrix $File | Get-SddmMaxFlow -From $From -To $To
        $flow.Value | Should -BeLessOrEqual $MaxFlow
        $flow.CutCapacity | Should -BeGreaterOrEqual $MaxFlow
        $flow.CutCapacity | Should -BeLessOrEqual (1.01 * $flow.Value)
    }

    It 'the leverages of <File> sum to rows less components' -ForEach ($expected | Where-Object ComponentCount) {
        Assert-SixDigits (Get-Matrix $File | Measure-SddmResistance | Measure-Object Leverage -Sum).Sum ($RowCount - $ComponentCount)
    }
}

Describe 'Labels on email-Eu-core from every tenth vertex' {
    It 'match a dense harmonic solve' {
        $matrix = Get-Matrix email-Eu-core.txt
        $known = @{}
        foreach ($line in Get-Content "$data/email-Eu-core-department-labels.txt" | Select-Object -Skip 1) {
            $name, $department = -split $line
            if ($name % 10 -eq 0) { $known[$name] = [int] $department }
        }
        $found = $matrix | Resolve-SddmLabel -Label $known

        # A known row becomes x = its indicator. An isolated row becomes x = 0, and those are the only ones out of reach.
        $sparse = $matrix.ToMathNet()
        $build = $sparse.GetType()::Build
        $system = $build.DenseOfMatrix($sparse)
        $indicators = $build.Dense($matrix.RowCount, 42)
        foreach ($row in 0..($matrix.RowCount - 1)) {
            $label = $known[$matrix.Names[$row]]
            if ($null -ne $label -or $system[$row, $row] -eq 0) {
                $system.ClearRow($row)
                $system[$row, $row] = 1
            }
            if ($null -ne $label) { $indicators[$row, $label] = 1 }
        }
        $scores = $system.LU().Solve($indicators)

        $wrong = foreach ($row in 0..($matrix.RowCount - 1)) {
            $best = $scores.Row($row).Maximum()
            $vertex = $found[$row]
            $right = $best -lt 1e-9 ? $null -eq $vertex.Label : $null -ne $vertex.Label -and $scores[$row, $vertex.Label] -gt $best - 1e-7
            if (-not $right -or [Math]::Abs($vertex.Confidence - $best) -gt 1e-7) { $vertex }
        }
        $known.Count | Should -Be 101
        $found.Count | Should -Be 1005
        $wrong | Should -BeNullOrEmpty
    }
}
