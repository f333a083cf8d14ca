BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'New-SddmMatrix' {
    It 'makes <Rows> rows and <Edges> edges of kind <Kind>' -ForEach @(
        @{ Arguments = @{ Grid = 4, 3 }; Rows = 12; Edges = 17; Kind = 'Sddm' }
        @{ Arguments = @{ Grid = 2, 2, 2; Boundary = 'Free' }; Rows = 8; Edges = 12; Kind = 'Laplacian' }
        @{ Arguments = @{ Cycle = 5 }; Rows = 5; Edges = 5; Kind = 'Laplacian' }
        @{ Arguments = @{ Complete = 6; Shift = 0.5 }; Rows = 6; Edges = 15; Kind = 'Sddm' }
        @{ Arguments = @{ Expander = 3 }; Rows = 3; Edges = 3; Kind = 'Laplacian' }
    ) {
        $matrix = New-SddmMatrix @Arguments
        $matrix.RowCount, $matrix.EdgeCount, "$($matrix.Kind)" | Should -Be $Rows, $Edges, $Kind
    }

    It 'takes the grid by position, and adds the shift to the diagonal' {
        (New-SddmMatrix 3 -Shift 0.5).Multiply(@(1, 1, 1)) | Should -Be 1.5, 0.5, 1.5
    }

    It 'draws the expander from the seed' {
        $image = { (New-SddmMatrix -Expander 50 @args).Multiply(1..50) -join ' ' }
        & $image | Should -Be (& $image -Seed 1)
        & $image | Should -Not -Be (& $image -Seed 2)
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a size past the limits'; Arguments = @{ Grid = 100000, 100000 }; Id = 'LimitExceeded*' }
        @{ Case = 'an empty side'; Arguments = @{ Grid = 3, 0 }; Id = 'InvalidInput*' }
        @{ Case = 'a negative shift'; Arguments = @{ Cycle = 4; Shift = -1 }; Id = 'InvalidInput*' }
        @{ Case = 'a decimal comma'; Arguments = @{ Cycle = 4; Shift = '1,5' }; Id = 'ParameterArgumentTransformationError*' }
        @{ Case = 'two sides in one string'; Arguments = @{ Grid = '10,10' }; Id = 'ParameterArgumentTransformationError*' }
        @{ Case = 'a fraction of a vertex'; Arguments = @{ Cycle = 4.5 }; Id = 'ParameterArgumentTransformationError*' }
    ) {
        { New-SddmMatrix @Arguments -ErrorAction Stop } | Should -Throw -ErrorId $Id
    }
}
