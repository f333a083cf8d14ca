BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'The manifest' {
    It 'is valid' {
        (Test-ModuleManifest "$Root/PsSddm.psd1").Version.ToString(3) | Should -Be ([PsSddm.SddmMatrix].Assembly.GetName().Version.ToString(3))
    }
}
