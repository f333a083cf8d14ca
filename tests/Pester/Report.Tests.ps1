BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    $matrix = New-SddmMatrix -Grid 12, 9
    $chain = $matrix | New-InverseChain -Method Elimination
    $solutions = 1..5 | ForEach-Object { @{ $_ = 1 } } | Invoke-SddmSolve -Chain $chain
    $path = "$TestDrive/plate.html"

    function Get-Heading { ([xml](Get-Content $path -Raw)).SelectNodes('//h1 | //h2').InnerText }
}

Describe 'Export-SddmReport' {
    It 'draws what it is given' {
        $matrix | Export-SddmReport $path | Should -BeNullOrEmpty
        Get-Heading | Should -Be 'plate', 'Sparsity pattern', 'Diagonal'

        Export-SddmReport $path $chain -Title 'R&D <1>'
        Get-Heading | Should -Be 'R&D <1>', 'Sparsity pattern', 'Nonzeros by level', 'Spectrum of Z·M'

        $solutions[0], $chain | Export-SddmReport $path
        Get-Heading | Should -Be 'plate', 'Sparsity pattern', 'Nonzeros by level', 'Spectrum of Z·M', 'Convergence', 'Solution 1'
        $path | Should -FileContentMatch 'The Elimination chain stores'
    }

    It 'has no script and fetches nothing' {
        $solutions[0] | Export-SddmReport $path
        $path | Should -Not -FileContentMatch '<script|\bon\w+=|href|src=|url\(|@import|://'
    }

    It 'says when the chain is not the one that was used' {
        $solutions[0] | Export-SddmReport $path
        $path | Should -FileContentMatch 'No chain was given'
    }

    It 'shows four solutions, warns of the rest, and passes them all on' {
        $solutions | Export-SddmReport $path -PassThru -WarningVariable warning -WarningAction SilentlyContinue | Should -HaveCount 5
        (Get-Heading) -like 'Solution*' | Should -HaveCount 4
        $warning | Should -Match 'first 4 of 5'
    }

    It 'marks an iterate that did not converge' {
        Invoke-SddmSolve @{ 1 = 1 } -Chain $chain -MaxIterations 1 -ErrorVariable missed -ErrorAction SilentlyContinue
        $missed[0].TargetObject | Export-SddmReport $path
        Get-Heading | Should -Contain 'Unconverged iterate 1'
        $path | Should -FileContentMatch 'did NOT converge'
    }

    It 'refuses what does not belong on the page, and writes the rest' {
        $chain, 'text', (New-SddmMatrix -Cycle 5), ($matrix | New-InverseChain) | Export-SddmReport $path -ErrorVariable errors -ErrorAction SilentlyContinue
        $errors.Exception.ErrorId | Should -Be 'InvalidInput', 'InvalidInput', 'InvalidInput'
        Get-Heading | Should -HaveCount 4
    }

    It 'leaves a file alone under -NoClobber and -WhatIf, and when nothing comes in' {
        Set-Content $path 'before'
        { $matrix | Export-SddmReport $path -NoClobber -ErrorAction Stop } | Should -Throw '*already exists*'
        $matrix | Export-SddmReport $path -WhatIf
        @() | Export-SddmReport $path
        Get-Content $path | Should -Be 'before'
    }
}
