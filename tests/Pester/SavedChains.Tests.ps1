BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$Root/src/Build/Support/Common.ps1"
    $chain = Import-Csv "$Examples/links.csv" | ConvertTo-SddmMatrix -From Site -To Peer -Weight Gbps | New-InverseChain
}

Describe 'Saved chains' {
    BeforeEach { Push-Location (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))) }
    AfterEach { Pop-Location }

    It 'solve to the same bits, under the same names, in another process' {
        $chain | Export-InverseChain net.chain | Should -BeNullOrEmpty
        $here = Invoke-SddmSolve @{ Oslo = 1; Rome = -1 } -Chain $chain
        Set-Content solve.ps1 'Import-Module $args[0]; Import-InverseChain $args[1] | Invoke-SddmSolve @{ oslo = 1; rome = -1 } | Select-Object Names, Values | ConvertTo-Json'
        $there = Invoke-Pwsh -File "$PWD/solve.ps1" "$Root/PsSddm.psd1" "$PWD/net.chain" | ConvertFrom-Json
        $there.Names | Should -BeExactly $here.Names
        $there.Values | Should -BeExactly $here.Values
    }

    It 'are read by wildcard, and a bad file does not stop the others' {
        Export-InverseChain a.chain $chain
        Copy-Item "$Examples/plate.mtx" b.chain
        Export-InverseChain c.chain $chain
        $read = Import-InverseChain *.chain -ErrorVariable failures -ErrorAction SilentlyContinue
        $read.Matrix.RowCount | Should -Be $chain.Matrix.RowCount, $chain.Matrix.RowCount
        $failures[0].FullyQualifiedErrorId | Should -BeLike 'MalformedFile*'
        "$($failures[0])" | Should -BeLike '*b.chain*not a saved chain*'
        (Get-ChildItem a.chain | Import-InverseChain).NonZeroCount | Should -Be $chain.NonZeroCount
    }

    It 'keep to -NoClobber and -PassThru' {
        Set-Content net.chain old
        { $chain | Export-InverseChain net.chain -NoClobber -ErrorAction Stop } | Should -Throw '*already exists*'
        Get-Content net.chain | Should -Be old
        $chain | Export-InverseChain net.chain -PassThru | Should -Be $chain
        (Import-InverseChain net.chain).Depth | Should -Be $chain.Depth
    }

    It 'are not written under -WhatIf' {
        $chain | Export-InverseChain net.chain -WhatIf
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }
}
