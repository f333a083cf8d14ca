@{
    Severity     = @('Error', 'Warning')
    ExcludeRules = @(
        # Pester's blocks and dot-sourced files share variables in ways that these two cannot follow.
        'PSUseDeclaredVarsMoreThanAssignments'
        'PSReviewUnusedParameter'

        # The scripts are build steps and tests, not commands for users.
        'PSAvoidUsingWriteHost'
        'PSUseShouldProcessForStateChangingFunctions'
        'PSUseSingularNouns'

        # PowerShell 7 reads UTF-8 without a mark.
        'PSUseBOMForUnicodeEncodedFile'
    )
}
