BeforeDiscovery {
    $data = Convert-Path -LiteralPath "$PSScriptRoot/../../../shared/data"
    $Expected = (Get-Content -Raw "$data/expected.json" | ConvertFrom-Json -AsHashtable).GetEnumerator() | ForEach-Object { @{ Name = $_.Key; Path = "$data/$($_.Key)"; Counts = $_.Value } }
    $Valid, $Invalid = 'valid', 'invalid' | ForEach-Object { , @(Get-ChildItem "$data/matrix-market/$_" | ForEach-Object { @{ Name = $_.Name; Path = $_.FullName } }) }
    $Refused = @{ Path = "$data/bcsstk01.mtx"; Id = 'NotDiagonallyDominant' }, @{ Path = "$data/west0067.mtx"; Id = 'NotSymmetric' }
}

BeforeAll { . "$PSScriptRoot/../Pester/Setup.ps1" }

Describe 'Public files' {
    It '<Name> has its counts, whatever it is called' -ForEach $Expected {
        Copy-Item -LiteralPath $Path "$TestDrive/unnamed"
        foreach ($matrix in $Path, "$TestDrive/unnamed" | ForEach-Object { Import-SddmMatrix -LiteralPath $_ -WarningAction SilentlyContinue -ErrorAction Stop }) {
            $matrix.Kind | Should -Be ($Counts.ContainsKey('SumForOnes') ? 'Sddm' : 'Laplacian')
            $Counts.Keys -like '*Count' | ForEach-Object { $matrix.$_ | Should -Be $Counts[$_] -Because $_ }
        }
    }

    It 'gives <Id>' -ForEach $Refused {
        { Import-SddmMatrix -LiteralPath $Path -ErrorAction Stop } | Should -Throw -ErrorId "$Id,*" -ExpectedMessage '*row *'
    }

    It '<Name> is well formed' -ForEach $Valid {
        "$((Test-SddmMatrix -LiteralPath $Path -Detailed -WarningAction SilentlyContinue -ErrorAction Stop).ErrorId)" | Should -BeIn '', NotSquare, NotSymmetric, NotDiagonallyDominant
    }

    It '<Name> is malformed, at a line' -ForEach $Invalid {
        { Import-SddmMatrix -LiteralPath $Path -ErrorAction Stop } | Should -Throw -ErrorId 'MalformedFile,*' -ExpectedMessage "*$Name, line *expected*"
    }
}
