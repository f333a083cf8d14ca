# Dot-source this in BeforeAll: it imports the built module and names the folders that tests read.

$Root = Convert-Path -LiteralPath "$PSScriptRoot/../.."
$Examples = Join-Path $Root docs examples
$ProgressPreference = 'SilentlyContinue'

Import-Module "$Root/PsSddm.psd1" -ErrorAction Stop

# The error ids in the record of the public surface.
function Get-ErrorId {
    (Get-Content -LiteralPath "$Root/tests/Pester/PublicSurface.txt") -match '^error ' -replace '^error '
}
