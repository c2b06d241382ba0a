using System.Runtime.CompilerServices;

namespace SaverGen.Numerics;

/// <summary>Options for the just-in-time compiler.</summary>
internal static class Jit
{
    /// <summary>
    /// For a hot loop with a short caller. A method may inline only so much for its size, so inlined there, the loop's own vector
    /// operations would become calls.
    /// </summary>
    public const MethodImplOptions OwnMethod = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
