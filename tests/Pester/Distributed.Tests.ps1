# What needs no MPI. Real jobs are in tests/Mpi.

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $folder = New-Item "$TestDrive/job" -ItemType Directory
    Import-SddmVector "$Examples/loads.csv" | Export-SddmVector "$folder/b.mtx"
    Set-Content "$folder/x.mtx" earlier
    $paths = @{ MatrixPath = "$Examples/plate.mtx"; RightHandSidePath = "$folder/b.mtx"; OutputPath = "$folder/x.mtx"; ErrorAction = 'Stop' }
}

Describe 'Invoke-SddmDistributedSolve' {
    AfterEach {
        Get-Content "$folder/x.mtx" | Should -Be earlier
        (Get-ChildItem $folder -Force).Name | Should -Be b.mtx, x.mtx
    }

    It 'says what to install when there is no launcher' {
        { Invoke-SddmDistributedSolve @paths -Launcher no-such-mpiexec } | Should -Throw '*no-such-mpiexec*openmpi-bin or mpich*' -ErrorId 'MpiNotFound,*'
    }

    It 'says what to install when a worker finds no library' -Skip:$IsWindows {
        { Invoke-SddmDistributedSolve @paths -Launcher env -MpiLibrary libno-such-mpi.so } | Should -Throw '*libno-such-mpi.so*openmpi-bin or mpich*' -ErrorId 'MpiNotFound,*'
    }

    It 'gives the launcher its arguments as they are, and passes on why it failed' -Skip:$IsWindows {
        Set-Content "$TestDrive/launcher.sh" 'printf "<%s>" "$1" "$2" "$3" "$4" >&2; exit 7'
        $failure = { Invoke-SddmDistributedSolve @paths -Launcher sh -LauncherArgument "$TestDrive/launcher.sh", 'a b; $(c)', '"*"' -ProcessCount 3 } | Should -Throw -ErrorId 'JobFailed,*' -PassThru
        "$failure" | Should -Match ([regex]::Escape('was 7. It said: <a b; $(c)><"*"><-n><3>'))
    }

    It 'refuses <Name> before it starts a job' -ForEach @(
        @{ Name = 'a missing matrix'; Parameter = 'MatrixPath'; Path = 'none.mtx'; Id = 'PathNotFound' }
        @{ Name = 'a missing folder'; Parameter = 'OutputPath'; Path = 'none/x.mtx'; Id = 'PathNotFound' }
        @{ Name = 'another format'; Parameter = 'OutputPath'; Path = 'x.csv'; Id = 'InvalidInput' }
    ) {
        $changed = $paths.Clone()
        $changed[$Parameter] = "$folder/$Path"
        { Invoke-SddmDistributedSolve @changed -Launcher no-such-mpiexec } | Should -Throw -ErrorId "$Id,*"
    }
}
