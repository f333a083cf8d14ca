# Imported from here rather than by the manifest, the assembly is a module with a folder of its own, in which Get-Help looks.
Import-Module "$PSScriptRoot/bin/PsSddm.dll"
