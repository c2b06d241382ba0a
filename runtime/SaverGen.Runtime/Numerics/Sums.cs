using System.Numerics;
using System.Runtime.CompilerServices;

namespace SaverGen.Numerics;

/// <summary>The sums over a box's features from which a vector's kernel is bounded, in each lane.</summary>
internal struct Sums<TLanes, T>(TLanes argument, TLanes reach, TLanes nearest)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The dot product with the centre or, for a radial kernel, the squared distance to it.</summary>
    public TLanes Argument = argument;

    /// <summary><c>sum_j |s_j| r_j</c> or, for a radial kernel, <c>sum_j |s_j - c_j| r_j</c>.</summary>
    public TLanes Reach = reach;

    /// <summary>The least squared distance to the box, for a radial kernel.</summary>
    public TLanes Nearest = nearest;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDot(TLanes s, TLanes centre, TLanes radius)
    {
        Argument = TLanes.MultiplyAdd(s, centre, Argument);
        Reach = BoxReach.Add<TLanes, T>(Reach, s, radius);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDistance(TLanes s, TLanes centre, TLanes radius, bool withNearest = true)
    {
        TLanes offset = s - centre;
        AddDot(offset, offset, radius);
        if (withNearest)
        {
            TLanes gap = TLanes.PositivePart(TLanes.Abs(offset) - radius);
            Nearest = TLanes.MultiplyAdd(gap, gap, Nearest);
        }
    }
}
