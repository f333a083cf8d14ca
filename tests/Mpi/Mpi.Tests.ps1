# Real jobs, under Debian's Open MPI and MPICH. The core's tests cover the mathematics, with threads for processes.

BeforeAll {
    . "$PSScriptRoot/../Pester/Setup.ps1"

    # A folder whose name a shell, a wildcard or a launcher would misread.
    $folder = [System.IO.Directory]::CreateDirectory((Join-Path $TestDrive "it's [1] `$(x); ü : y")).FullName
    $output = Join-Path $folder x.mtx

    # Two meshes with rough weights and shuffled rows, which make one singular Laplacian.
    $random, $side = [random]::new(1), 36
    $row = 1..(2 * $side * $side) | Get-Random -Shuffle -SetSeed 1
    $edges = foreach ($cell in 0..($row.Count - 1)) {
        if ($cell % $side) { "$($row[$cell]) $($row[$cell - 1]) $([Math]::Pow(10, 4 * $random.NextDouble()))" }
        if ($cell % ($side * $side) -ge $side) { "$($row[$cell]) $($row[$cell - $side]) $([Math]::Pow(10, 4 * $random.NextDouble()))" }
    }
    Set-Content -LiteralPath "$folder/graph.mtx" (@('%%MatrixMarket matrix coordinate real symmetric', "$($row.Count) $($row.Count) $($edges.Count)") + $edges)
    $matrix = Import-SddmMatrix -LiteralPath "$folder/graph.mtx"
    $matrix | Export-SddmMatrix -LiteralPath "$folder/m.mtx"
    $loads = 1, 2 | ForEach-Object { New-SddmVector $matrix -Random -Seed $_ -Name "Load$_" }
    $loads | Export-SddmVector -LiteralPath "$folder/b.mtx"
    $alone = $loads | Invoke-SddmSolve -Matrix $matrix -Tolerance 1e-11

    # Enough right-hand sides to keep a job busy for as long as a test needs.
    Set-Content -LiteralPath "$folder/many.mtx" (@('%%MatrixMarket matrix coordinate real general', "$($row.Count) 3000 6000") + (1..3000).ForEach({ "$($row[0]) $_ 1", "$($row[9]) $_ -1" }))

    function Assert-AsAlone([object[]] $Expected) {
        $answers = @(Import-SddmVector -LiteralPath $output)
        $answers.Name | Should -Be $Expected.Name
        foreach ($index in 0..($answers.Count - 1)) {
            $gap, $size = ($answers[$index] - $Expected[$index]), $Expected[$index] | ForEach-Object { ($_.Values.ForEach({ [Math]::Abs($_) }) | Measure-Object -Maximum).Maximum }
            $gap / $size | Should -BeLessThan 1e-6
        }
    }

    # The launcher and its workers, which carry their job in hexadecimal.
    function Get-JobProcess {
        $mark = [Convert]::ToHexString([System.Text.Encoding]::UTF8.GetBytes($TestDrive))
        Get-Process | Where-Object { $_.CommandLine -like "*Worker.ps1*$mark*" }
    }

    function Assert-NothingLeft {
        Get-JobProcess | Should -BeNullOrEmpty
        Get-Content -LiteralPath $output | Should -Be 'earlier'
        Get-ChildItem -LiteralPath $folder -Force | Where-Object Extension -NE .mtx | Should -BeNullOrEmpty
    }
}

Describe 'A job under <Launcher>' -ForEach @(
    @{ Launcher = 'mpiexec.openmpi'; Options = @('--allow-run-as-root', '--oversubscribe'); Library = 'libmpi.so.40' }
    @{ Launcher = 'mpiexec.mpich'; Options = @(); Library = 'libmpich.so.12' }
) {
    BeforeEach {
        Set-Content -LiteralPath $output earlier
        $job = @{ MatrixPath = "$folder/m.mtx"; RightHandSidePath = "$folder/b.mtx"; OutputPath = $output; Launcher = $Launcher; LauncherArgument = $Options }
    }

    It 'gives the answer of one machine on <_> processes' -ForEach 1, 2, 3, 5 {
        $said = Invoke-SddmDistributedSolve @job -ProcessCount $_ -ErrorAction Stop -Verbose 4>&1
        $summary = $said | Where-Object { $_ -is [PsSddm.SddmDistributedSolution] }
        $summary | Should -HaveCount 1
        $summary.Path, $summary.Converged, $summary.ProcessCount, $summary.NonZeroCount | Should -Be $output, $true, $_, $matrix.NonZeroCount
        $summary.RelativeResidual | Should -BeLessThan 1e-8
        $summary.PeakBytes | Should -BeGreaterThan 10MB
        $said.Message -match $Library | Should -HaveCount 1
        Assert-AsAlone $alone
    }

    It 'works with an empty share' {
        $pair = New-SddmMatrix -Grid 2
        $pair | Export-SddmMatrix -LiteralPath ($job.MatrixPath = "$folder/pair.mtx")
        Export-SddmVector -InputObject @(3, 0) -LiteralPath ($job.RightHandSidePath = "$folder/two.mtx")
        $null = Invoke-SddmDistributedSolve @job -ProcessCount 3 -ErrorAction Stop
        Assert-AsAlone (Invoke-SddmSolve @(3, 0) -Matrix $pair)
    }

    It 'gives the error of one machine for a bad line in the last share' {
        $lines = Get-Content -LiteralPath $job.MatrixPath
        $lines[-3] = '7 7 seven'
        Set-Content -LiteralPath ($job.MatrixPath = "$folder/bad.mtx") $lines
        $expected = Import-SddmMatrix -LiteralPath $job.MatrixPath -ErrorAction Continue 2>&1
        $errors = @(Invoke-SddmDistributedSolve @job -ProcessCount 3 -ErrorAction Continue 2>&1)
        $errors | Should -HaveCount 1
        $errors[0].FullyQualifiedErrorId | Should -BeLike 'MalformedFile,*'
        "$($errors[0])" | Should -BeExactly "$expected"
        "$expected" | Should -Match "line $($lines.Count - 2):"
        Assert-NothingLeft
    }

    It 'ends with one error when a worker is killed' {
        $job.RightHandSidePath = "$folder/many.mtx"
        $said = Invoke-SddmDistributedSolve @job -ProcessCount 3 -ErrorAction Continue -Verbose *>&1 | ForEach-Object {
            if ("$_" -like 'Building the chain took*') {
                Get-JobProcess | Where-Object Name -In dotnet, pwsh | Select-Object -Last 1 | Stop-Process
            }

            $_
        }
        $errors = @($said | Where-Object { $_ -isnot [System.Management.Automation.VerboseRecord] })
        $errors | Should -HaveCount 1
        $errors[0].FullyQualifiedErrorId | Should -BeLike 'JobFailed,*'
        Assert-NothingLeft
    }

    It 'relays progress, and ends when the pipeline is stopped' {
        $job.RightHandSidePath = "$folder/many.mtx"
        $shell = New-Shell
        try {
            $running = $shell.AddCommand('Invoke-SddmDistributedSolve').AddParameters($job).AddParameter('ProcessCount', 2).BeginInvoke()
            while (-not $running.IsCompleted -and $shell.Streams.Progress.StatusDescription -notcontains 'Solving') {
                Start-Sleep -Milliseconds 50
            }

            Get-JobProcess | Where-Object Name -In dotnet, pwsh | Should -HaveCount 2
            $shell.Stop()
            $shell.InvocationStateInfo.State | Should -Be Stopped
            Assert-NothingLeft
        }
        finally {
            $shell.Dispose()
        }
    }

    It 'can be started by hand' {
        Set-Content "$TestDrive/by-hand.ps1" 'Import-Module $args[0]; (Invoke-SddmDistributedSolve $args[1] $args[2] $args[3] -Worker -ErrorAction Stop).ProcessCount'
        & $Launcher @Options -n 2 @(Get-PwshCommand) -File "$TestDrive/by-hand.ps1" "$Root/PsSddm.psd1" $job.MatrixPath $job.RightHandSidePath $output |
            ForEach-Object { $_ -replace '\e(\[[0-?]*[@-~]|[=>])' } | Where-Object { $_ } | Should -Be 2
        $LASTEXITCODE | Should -Be 0
        Assert-AsAlone $alone
    }

    It 'returns the answer of a job that then fails to shut down' {
        Set-Content "$TestDrive/linger.sh" "$Launcher $Options `"`$@`"; sleep 60 & trap 'kill `$!; touch `"$TestDrive/told`"; exit' TERM; wait"
        $job.Launcher, $job.LauncherArgument = 'sh', "$TestDrive/linger.sh"
        Invoke-SddmDistributedSolve @job -ProcessCount 2 -ErrorAction Stop | Out-Null
        "$TestDrive/told" | Should -Exist
        Assert-AsAlone $alone
    }

    It 'ends when only one worker fails' {
        # The second worker alone gets too little memory for its share of the right-hand sides.
        Set-Content "$TestDrive/starve.sh" '[ "$OMPI_COMM_WORLD_RANK$PMI_RANK" = 1 ] && export DOTNET_GCHeapHardLimit=3000000; exec "$@"'
        Set-Content "$TestDrive/launch.sh" "n=`$2; shift 2; exec $Launcher $Options -n `$n sh '$TestDrive/starve.sh' `"`$@`""
        $job.RightHandSidePath, $job.Launcher, $job.LauncherArgument = "$folder/many.mtx", 'sh', "$TestDrive/launch.sh"
        { Invoke-SddmDistributedSolve @job -ProcessCount 2 -ErrorAction Stop } | Should -Throw 'Process 1 on *' -ErrorId 'LimitExceeded,*'
        Assert-NothingLeft
    }
}

Describe 'A worker under MPICH, whose transport is UCX' {
    It 'keeps the code of mmap, which its other threads may be running' {
        Set-Content "$TestDrive/mmap.ps1" {
            Import-Module $args[0]
            $native = [System.Runtime.InteropServices.NativeLibrary]
            $readCode = { ('mmap', 'munmap').ForEach({ [System.Runtime.InteropServices.Marshal]::ReadInt64($native::GetExport($native::GetMainProgramHandle(), $_)) }) -join ' ' }
            $before = & $readCode
            $null = Invoke-SddmDistributedSolve $args[1] $args[2] $args[3] -Worker -ErrorAction Stop
            Set-Content -LiteralPath $args[4] $before, (& $readCode)
        }
        $null = mpiexec.mpich -n 1 @(Get-PwshCommand) -File "$TestDrive/mmap.ps1" "$Root/PsSddm.psd1" "$folder/m.mtx" "$folder/b.mtx" $output "$TestDrive/code.txt"
        $before, $after = Get-Content "$TestDrive/code.txt" -ErrorAction Stop
        $after | Should -Be $before
        Assert-AsAlone $alone
    }
}

Describe 'A launcher with the library of another MPI' {
    It 'is refused' {
        Set-Content -LiteralPath $output earlier
        { Invoke-SddmDistributedSolve "$folder/m.mtx" "$folder/b.mtx" $output -ProcessCount 2 -Launcher mpiexec.openmpi -LauncherArgument --allow-run-as-root -MpiLibrary libmpich.so.12 -ErrorAction Stop } |
            Should -Throw '*2 processes were started*sees only one*' -ErrorId 'MpiNotFound,*'
        Assert-NothingLeft
    }
}
