<#
.SYNOPSIS
Builds the module, and packs it as artifacts/package/PsSddm.<version>.nupkg: one file for every platform.
#>
param()

& "$PSScriptRoot/Build.ps1"

[string] $folder = Join-Path $Artifacts package
[string] $staged = Join-Path $folder PsSddm
Reset-Folder $folder
Reset-Folder $staged
Copy-Item -LiteralPath "$Root/PsSddm.psd1", "$Root/LICENSE", "$Root/module" -Destination $staged -Recurse
Get-ChildItem -LiteralPath $staged -Recurse -File | Where-Object Name -Match '\.(pdb|deps\.json)$' | Remove-Item

# Packing loads the manifest's assemblies, which would lock them for as long as this session lasts.
Invoke-Pwsh -CommandWithArgs 'Compress-PSResource -Path $args[0] -DestinationPath $args[1] -ErrorAction Stop' $staged $folder
Get-ChildItem -LiteralPath $folder -Filter *.nupkg | ForEach-Object { "Wrote $($_.FullName) ($([int]($_.Length / 1KB)) KB)." }
