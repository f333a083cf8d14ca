using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace PsSddm.Runtime;

/// <summary>How hot code is compiled. The host's JIT settings are not ours to change.</summary>
internal static class Compile
{
    /// <summary>Optimised on first call, and never inlined into a caller that is not. Otherwise a kernel would spend the first solve in unoptimised or instrumented code.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
