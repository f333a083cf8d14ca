BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $grid = New-SddmMatrix -Grid 12, 12
    $complete = New-SddmMatrix -Complete 90
}

Describe 'New-InverseChain' {
    It 'keeps the promise of -Epsilon with <_>' -ForEach Auto, Squaring, Elimination, Aggregation {
        $chain = $grid | New-InverseChain -Method $_ -Epsilon 0.5
        $chain.Method | Should -Be $_
        $chain | Test-InverseChain -Epsilon 0.5 -Exact | Should -BeTrue
    }

    It 'takes -Sparsifier <_> to mean a squaring chain' -ForEach Resistance, Partition, Barrier {
        $chain = New-SddmMatrix -Grid 8, 8 | New-InverseChain -Sparsifier $_
        $chain.Method | Should -Be Squaring
        (Invoke-SddmSolve (New-SddmVector $chain.Matrix -Constant 1) -Chain $chain).Iterations | Should -BeLessThan 25
    }

    It 'refuses squaring parameters with another method' {
        { New-InverseChain $grid -Method Elimination -Rigorous } | Should -Throw '*-Rigorous belongs to -Method Squaring*' -ErrorId 'InvalidInput*'
    }

    It 'refuses -Epsilon <_>' -ForEach 0, -1, 'NaN', '0,5' {
        { New-InverseChain $grid -Epsilon $_ } | Should -Throw "*'Epsilon'*"
    }

    It 'gives another chain for another seed' {
        $epsilons = 1, 1, 2 | ForEach-Object { (New-InverseChain $grid -Method Squaring -Seed $_ | Measure-InverseChain).Epsilon }
        $epsilons[1] | Should -BeExactly $epsilons[0]
        $epsilons[2] | Should -Not -Be $epsilons[0]
    }

    It 'goes on after a matrix that it must refuse' {
        $chains = (New-SddmMatrix -Cycle 401), (New-SddmMatrix -Cycle 9) | New-InverseChain -Sparsifier Barrier -ErrorVariable failures -ErrorAction SilentlyContinue
        $chains.Matrix.RowCount | Should -Be 9
        $failures.FullyQualifiedErrorId | Should -BeLike 'LimitExceeded*'
    }
}

Describe 'Measure-InverseChain' {
    It 'finds that a rigorous chain has the depth of the paper and meets Definition 4.1' {
        $levels = New-InverseChain $grid -Method Squaring -Rigorous | Measure-InverseChain -PerLevel
        $depth = [Math]::Ceiling([Math]::Log([Math]::Pow([Math]::Tan([Math]::PI / 26), -2), 4 / 3))
        $levels.Index | Should -Be (0..$depth)
        $levels[0].SpectralRadius - [Math]::Cos([Math]::PI / 13) | ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 1e-6
        ($levels.Epsilon + $levels.DiagonalEpsilon | Measure-Object -Maximum).Maximum | Should -BeLessThan (0.5 / $depth)
    }

    It 'agrees with -Exact, and refuses it for a large matrix' {
        $chain = New-InverseChain $grid -Method Elimination
        $estimate, $exact = (Measure-InverseChain $chain), (Measure-InverseChain $chain -Exact)
        $estimate.IsExact, $exact.IsExact | Should -Be $false, $true
        [Math]::Abs($estimate.ConditionNumber / $exact.ConditionNumber - 1) | Should -BeLessThan 0.05
        Test-InverseChain $chain -Epsilon ($exact.Epsilon / 2) | Should -BeFalse
        { New-SddmMatrix -Cycle 4001 | New-InverseChain | Measure-InverseChain -Exact -ErrorAction Stop } | Should -Throw '*4,000 rows*' -ErrorId 'LimitExceeded*'
    }

    It 'warns that the levels of other chains are not measured' {
        $levels = New-InverseChain $grid -Method Elimination | Measure-InverseChain -PerLevel -WarningVariable warnings -WarningAction SilentlyContinue
        $levels[0].RowCount | Should -Be 144
        "$warnings" | Should -BeLike '*squaring chains*'
    }
}

Describe 'New-SddmSparsifier and Compare-SddmMatrix' {
    It 'thin a complete graph with <_>' -ForEach Resistance, Partition, Barrier {
        $sparse = $complete | New-SddmSparsifier -Method $_ -Epsilon 0.8
        $sparse.EdgeCount | Should -BeLessThan ($complete.EdgeCount / 2)
        ($sparse | Compare-SddmMatrix $complete).Epsilon | Should -BeLessOrEqual 0.8
    }

    It 'give a sparse network back as it is' {
        $net = Import-Csv "$Examples/links.csv" | ConvertTo-SddmMatrix -From Site -To Peer -Weight Gbps
        [object]::ReferenceEquals(($net | New-SddmSparsifier), $net) | Should -BeTrue
    }

    It 'find the closed form for a shifted cycle' {
        $comparison = Compare-SddmMatrix (New-SddmMatrix -Cycle 20 -Shift 1) (New-SddmMatrix -Cycle 20 -Shift 2)
        $comparison.LambdaMin, $comparison.LambdaMax | ForEach-Object { [Math]::Round($_, 5) } | Should -Be 1.2, 2
    }

    It 'say when the null spaces or the rows differ' {
        $comparison = Compare-SddmMatrix $complete (New-SddmMatrix -Complete 90 -Shift 1) -WarningVariable warnings -WarningAction SilentlyContinue
        $comparison.SameNullSpace, $comparison.Epsilon | Should -Be $false, ([double]::PositiveInfinity)
        "$warnings" | Should -BeLike '*different null spaces*'
        { Compare-SddmMatrix $complete $grid -ErrorAction Stop } | Should -Throw '*90 rows*144*' -ErrorId 'InvalidInput*'
    }
}
