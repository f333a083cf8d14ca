<#
.SYNOPSIS
Builds and solves with one version of the module for each line of JSON that it reads, and answers with a line of timings.
#>
param([string] $Module, [string] $BenchmarkAssembly)

$ErrorActionPreference, $ProgressPreference, $WarningPreference = 'Stop', 'SilentlyContinue', 'SilentlyContinue'
Import-Module $Module
$null = [System.Reflection.Assembly]::LoadFrom($BenchmarkAssembly)

[string] $path = ''
while ($line = [Console]::In.ReadLine()) {
    [object] $order = $line | ConvertFrom-Json
    if ($order.Path -ne $path) {
        $path = $order.Path
        [object] $matrix, [object] $file = (Import-SddmMatrix -LiteralPath $path), [PsSddm.Benchmarks.ProblemFile]::new($path)
        [object] $b, [object] $plain = $file.RightHandSide(0), [PsSddm.Benchmarks.ProblemFile]::Probe($file.RowCount, 1)
    }

    [hashtable] $norm = $order.Norm ? @{ Norm = $order.Norm } : @{}
    $chain = $solution = $null
    [GC]::Collect()
    [System.Diagnostics.Stopwatch] $clock = [System.Diagnostics.Stopwatch]::StartNew()
    $chain = New-InverseChain $matrix -Method $order.Method
    [double] $build = $clock.Elapsed.TotalSeconds
    $solution = Invoke-SddmSolve $b -Chain $chain -Tolerance $order.Tolerance @norm
    [double] $total = $clock.Elapsed.TotalSeconds
    [hashtable] $answer = @{ Build = $build; Solve = $total - $build; Total = $total; Iterations = $solution.Iterations }
    if ($order.PlainTolerance) {
        $clock.Restart()
        [object] $second = Invoke-SddmSolve $plain -Chain $chain -Tolerance $order.PlainTolerance -ErrorAction SilentlyContinue @norm
        $answer.Plain, $answer.PlainIterations = $clock.Elapsed.TotalSeconds, $second.Iterations
        $answer.PlainResidual = $second ? $file.RelativeResidual($plain, $second.Values) : 1
    }

    $answer.Residual = $file.RelativeResidual($b, $solution.Values)
    [Console]::Out.WriteLine(($answer | ConvertTo-Json -Compress))
}
