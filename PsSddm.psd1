@{
    ModuleVersion        = '0.1.0'
    GUID                 = '662496f8-e77e-419f-9dbf-6c79c9b59e01'
    Author               = 'The PsSddm authors'
    Copyright            = '(c) 2026 The PsSddm authors. MIT License.'
    Description          = 'Solves symmetric diagonally dominant linear systems and graph Laplacians with inverse chains, and answers questions about networks: resistances, flows, labels and partitions.'
    PowerShellVersion    = '7.4'
    CompatiblePSEditions = @('Core')

    RootModule           = 'module/PsSddm.psm1'
    FormatsToProcess     = @('module/PsSddm.Format.ps1xml', 'module/WhatIf.Format.ps1xml')
    TypesToProcess       = @('module/PsSddm.Types.ps1xml')

    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()
    CmdletsToExport      = @(
        'Compare-SddmMatrix'
        'ConvertFrom-SddmVector'
        'ConvertTo-SddmMatrix'
        'Edit-SddmMatrix'
        'Export-InverseChain'
        'Export-SddmMatrix'
        'Export-SddmReport'
        'Export-SddmVector'
        'Find-SddmEdge'
        'Get-SddmCluster'
        'Get-SddmEdge'
        'Get-SddmEigenvector'
        'Get-SddmExample'
        'Get-SddmFlow'
        'Get-SddmMaxFlow'
        'Get-SddmVertex'
        'Import-InverseChain'
        'Import-SddmMatrix'
        'Import-SddmVector'
        'Invoke-SddmDiffusion'
        'Invoke-SddmDistributedSolve'
        'Invoke-SddmSolve'
        'Measure-InverseChain'
        'Measure-SddmCentrality'
        'Measure-SddmNetwork'
        'Measure-SddmOutage'
        'Measure-SddmResistance'
        'New-InverseChain'
        'New-SddmMatrix'
        'New-SddmSparsifier'
        'New-SddmVector'
        'Resolve-SddmLabel'
        'Test-InverseChain'
        'Test-SddmMatrix'
        'Update-InverseChain'
    )

    PrivateData          = @{
        PSData = @{
            Tags         = @('Math', 'LinearAlgebra', 'Sparse', 'Solver', 'Laplacian', 'Graph', 'Network', 'PSEdition_Core', 'Windows', 'Linux', 'MacOS')
            ReleaseNotes = 'The first release.'
        }
    }
}
