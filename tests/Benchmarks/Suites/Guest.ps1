<#
.SYNOPSIS
How the module shares its process: the time to stop, eight runspaces on one chain, and PowerShell's own exporters, on grid3.
#>
param([string] $Problems, [int] $Runs)

[string] $path = Join-Path $Problems grid3.mtx
[PsSddm.SddmMatrix] $matrix = Import-SddmMatrix -LiteralPath $path
[PsSddm.InverseChain] $chain = New-InverseChain $matrix
[PsSddm.SddmVector] $load = New-SddmVector $matrix -Random
[PsSddm.SddmSolution] $solution = $load | Invoke-SddmSolve -Chain $chain

# Stops land at growing delays in work that repeats for ever, so that they meet its different phases.
[System.Collections.Specialized.OrderedDictionary] $work = [ordered]@{
    'import'              = 'Import-SddmMatrix -LiteralPath $path'
    'build (Auto)'        = 'New-InverseChain $matrix'
    'build (Elimination)' = 'New-InverseChain $matrix -Method Elimination'
    'build (Squaring)'    = 'New-InverseChain $matrix -Method Squaring'
    'measure'             = 'New-InverseChain $matrix | Measure-InverseChain'
    'solve'               = '$load | Invoke-SddmSolve -Chain $chain'
}
[powershell] $shell = [powershell]::Create()
$null = $shell.AddCommand('Import-Module').AddArgument("$Root/PsSddm.psd1").Invoke()
foreach ($item in $work.GetEnumerator()) {
    [double[]] $waits = foreach ($run in 1..$Runs) {
        $shell.Commands.Clear()
        $null = $shell.AddScript("param(`$path, `$matrix, `$chain, `$load) while (`$true) { `$null = $($item.Value) }").AddParameters(@($path, $matrix, $chain, $load)).BeginInvoke()
        Start-Sleep -Milliseconds (130 * $run * $run)
        (Measure-Command { $shell.Stop() }).TotalSeconds
        if ($shell.InvocationStateInfo.State -ne 'Stopped' -or $shell.Streams.Error.Count) {
            throw "The $($item.Key) failed: $($shell.InvocationStateInfo.Reason) $($shell.Streams.Error)"
        }
    }

    New-Result "Longest wait to stop $($item.Key), s" ($waits | Measure-Object -Maximum).Maximum 'at most 1'
}

$shell.Dispose()

[double[]] $ratios = foreach ($run in 1..$Runs) {
    [timespan] $serial = Measure-Command { 1..8 | ForEach-Object { $load | Invoke-SddmSolve -Chain $chain } }
    [timespan] $parallel = Measure-Command {
        1..8 | ForEach-Object -ThrottleLimit 8 -Parallel { Import-Module "$using:Root/PsSddm.psd1"; $using:load | Invoke-SddmSolve -Chain $using:chain }
    }
    $parallel / $serial
}
New-Result 'Eight solves in parallel runspaces, over one after another' (Get-Median $ratios) 'at most 1'

[string] $file = Join-Path $Artifacts bench exported
[System.Collections.Specialized.OrderedDictionary] $exporters = [ordered]@{
    'ConvertTo-Json' = { $args[0] | ConvertTo-Json -WarningAction Ignore }
    'Export-Clixml'  = { $args[0] | Export-Clixml -LiteralPath $file }
    'Export-Csv'     = { $args[0] | Export-Csv -LiteralPath $file }
    'Format-List'    = { $args[0] | Format-List * | Out-String }
}
foreach ($exporter in $exporters.GetEnumerator()) {
    foreach ($item in $chain, $solution) {
        New-Result "$($exporter.Key) of an $($item.GetType().Name), s" (Measure-Command { & $exporter.Value $item }).TotalSeconds
    }
}

$chain, $solution | Export-SddmReport -LiteralPath $file
New-Result 'Report of a chain and a solution, bytes' (Get-Item -LiteralPath $file).Length 'under 2,000,000'
Remove-Item -LiteralPath $file
