# Lists what scripts may rely on: cmdlets, parameters, choices, output types and error ids. It imports the module.
using namespace System.Management.Automation

param([string] $Manifest)

$ErrorActionPreference = 'Stop'

# PowerShell's own names for types differ between its versions; .NET's do not.
function Get-TypeName([type] $Type) {
    [type] $plain = [Nullable]::GetUnderlyingType($Type) ?? $Type
    $plain.IsEnum ? "$($plain.Name){$($plain.GetEnumNames() -join '|')}" : $plain.Name
}

[CmdletInfo[]] $cmdlets = (Import-Module $Manifest -PassThru).ExportedCmdlets.Values
[string[]] $lines = @(
    foreach ($cmdlet in $cmdlets) {
        "$cmdlet outputs $($cmdlet.OutputType.Name -join ', ')$($cmdlet.DefaultParameterSet ? "; default set $($cmdlet.DefaultParameterSet)" : '')"
        foreach ($parameter in $cmdlet.Parameters.Values | Where-Object Name -NotIn ([Cmdlet]::CommonParameters)) {
            foreach ($set in $parameter.ParameterSets.GetEnumerator()) {
                @(
                    "$cmdlet -$($parameter.Name) <$(Get-TypeName $parameter.ParameterType)>"
                    if ($set.Key -ne [ParameterAttribute]::AllParameterSets) { "set=$($set.Key)" }
                    if ($set.Value.IsMandatory) { 'mandatory' }
                    if ($set.Value.Position -ge 0) { "position=$($set.Value.Position)" }
                    if ($set.Value.ValueFromPipeline) { 'piped' }
                    if ($set.Value.ValueFromPipelineByPropertyName) { 'piped-by-name' }
                    $parameter.Aliases | ForEach-Object { "alias=$_" }
                    $parameter.Attributes | Where-Object { $_ -is [ValidateSetAttribute] } | ForEach-Object { "choices=$($_.ValidValues -join '|')" }
                ) -join ' '
            }
        }
    }

    [PsSddm.SddmException].Assembly.GetType('PsSddm.Runtime.SddmError', $true), [PsSddm.SddmCmdlet].Assembly.GetType('PsSddm.HostError', $true) |
        ForEach-Object GetEnumNames | ForEach-Object { "error $_" }
)

[Array]::Sort($lines, [StringComparer]::Ordinal)
$lines
