using System.Management.Automation;
using PsSddm.Matrices;

namespace PsSddm.Binding;

/// <summary>Lets a chain stand for its matrix.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MatrixArgumentAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        UserValue.Unwrap(inputData) is InverseChain chain ? chain.Matrix : inputData;
}
