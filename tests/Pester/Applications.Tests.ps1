BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $net = Import-Csv "$Examples/links.csv" | ConvertTo-SddmMatrix -From Site -To Peer -Weight Gbps
    $ring = New-SddmMatrix -Cycle 10
    $islands = 'From,To', 'a,b', 'c,d' | ConvertFrom-Csv | ConvertTo-SddmMatrix -From From -To To
}

Describe 'Get-SddmFlow' {
    It 'carries the whole current out of the source' {
        $flow = $net | Invoke-SddmSolve @{ Oslo = 1; Rome = -1 } | Get-SddmFlow
        $flow.Count | Should -Be $net.EdgeCount
        [Math]::Round(($flow | Where-Object From -eq Oslo | Measure-Object Current -Sum).Sum, 6) | Should -Be 1
    }
}

Describe 'Measure-SddmResistance' {
    It 'answers piped pairs in order, past a bad one' {
        $found = 1, 2, 3, 'x', 4, 5, 6, 7 | ForEach-Object { [pscustomobject]@{ From = 1; To = $_ } } |
            Measure-SddmResistance -Chain (New-InverseChain $ring) -ErrorVariable failure -ErrorAction SilentlyContinue
        $found.Resistance.ForEach({ [Math]::Round($_, 7) }) | Should -Be 0, 0.9, 1.6, 2.1, 2.4, 2.5, 2.4
        $failure.TargetObject | Should -Be x
    }

    It 'uses each piped matrix' {
        ($ring, (New-SddmMatrix -Complete 4) | Measure-SddmResistance -From 1 -To 2).Resistance.ForEach({ [Math]::Round($_, 7) }) | Should -Be 0.9, 0.5
    }

    It 'gives infinity between components, and refuses half a pair' {
        (Measure-SddmResistance $islands a c).Resistance | Should -Be ([double]::PositiveInfinity)
        { $islands | Measure-SddmResistance -From a -ErrorAction Stop } | Should -Throw '*has no To*'
    }

    It 'finds the single points of failure' {
        ($net | Measure-SddmResistance | Where-Object Leverage -eq 1).To | Should -Be Bergen, Lisbon, Palermo
    }
}

Describe 'Resolve-SddmLabel' {
    It 'gives null where no label reaches' {
        $found = $islands | Resolve-SddmLabel -Label @{ A = 0 }
        $found.ForEach({ "$($_.Name)=$($_.Label ?? 'null')" }) | Should -Be 'a=0', 'b=0', 'c=null', 'd=null'
    }

    It 'evens out the classes'' mass on request' {
        $path = New-SddmMatrix -Grid 20 -Boundary Free
        ($path | Resolve-SddmLabel -Label @{ 1 = 'end'; 6 = 'rest' })[3].Label | Should -Be rest
        ($path | Resolve-SddmLabel -Label @{ 1 = 'end'; 6 = 'rest' } -NormalizeClassMass)[3].Label | Should -Be end
    }
}

Describe 'Get-SddmEigenvector' {
    It 'gives vectors in order, and a cut only on request' {
        $found = New-SddmMatrix -Grid 8 -Boundary Free | New-InverseChain | Get-SddmEigenvector -Count 2 -Cut
        $found.Eigenvalue.ForEach({ [Math]::Round($_, 8) }) | Should -Be (1, 2).ForEach({ [Math]::Round(2 - 2 * [Math]::Cos($_ * [Math]::PI / 8), 8) })
        $found[0].Cut -join '' | Should -BeIn '1234', '5678'
        $found[0].Conductance | Should -Be (1 / 7)
        (Get-SddmEigenvector $ring).Cut | Should -BeNullOrEmpty
    }
}

Describe 'Get-SddmMaxFlow' {
    It 'finds the bottleneck' {
        $flow = $net | Get-SddmMaxFlow -From oslo -To Rome -Epsilon 1e-4
        $flow.CutCapacity | Should -Be 50
        $flow.Value | Should -BeGreaterThan 49.995
        $flow.CutEdges.ForEach({ "$($_.From)-$($_.To)" }) | Sort-Object | Should -Be Copenhagen-Vienna, Hamburg-Frankfurt
    }
}
