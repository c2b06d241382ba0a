using System.Runtime.CompilerServices;

namespace SaverGen.Bounds;

/// <summary>Kinds of bound. A <see cref="Method"/> is a set of them.</summary>
[Flags]
internal enum Domain
{
    None = 0,
    Interval = 1,
    Affine = 2,

    /// <summary>Both of those. A linear goal has one bound, which is exact, and serves as either.</summary>
    Hybrid = Interval | Affine,

    /// <summary>Taylor models that cost no more than the hybrid bounds.</summary>
    LowOrders = 4,

    HighOrders = 8,

    Taylor = LowOrders | HighOrders,
}

internal static class MethodTraits
{
    extension(Method method)
    {
        public bool IsKnown => (uint)method <= (uint)Method.Taylor;

        public Domain Domains
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get =>
                method == Method.Interval ? Domain.Interval
                : method == Method.Raf ? Domain.Affine
                : method == Method.Hybrid ? Domain.Hybrid
                : Domain.Hybrid | Domain.Taylor;
        }
    }
}
