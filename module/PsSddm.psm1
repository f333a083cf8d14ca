if (-not [System.IO.File]::Exists("$PSScriptRoot/bin/PsSddm.dll")) {
    throw 'PsSddm is not built yet. In its folder, run: dotnet tool restore && dotnet pwsh ./build.ps1 Build'
}

# Imported from here rather than by the manifest, the assembly is a module with a folder of its own, in which Get-Help looks.
Import-Module "$PSScriptRoot/bin/PsSddm.dll" -ErrorAction Stop
