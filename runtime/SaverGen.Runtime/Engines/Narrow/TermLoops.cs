using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Narrow;

/// <summary>A narrow model's scores and the paper's bounds, in double precision. The loops need no memory but the stack.</summary>
internal sealed class TermLoops<TKernel, TShape, TLanes>(PreparedModel model, TShape shape)
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
    where TLanes : struct, IKernelLanes<TLanes, double>
{
    private readonly double[] _biases = model.Dual!.Biases;

    public TermTable<double> Table { get; } = new(model, TLanes.Count);

    /// <summary>The score that defines <c>Predict</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Score(int score, ReadOnlySpan<double> point)
    {
        TKernel kernel = TKernel.Of(shape);
        nint features = shape.FeatureCount;
        ref double group = ref Table.FirstGroup(score),
            x = ref MemoryMarshal.GetReference(point[..(int)features]);
        TLanes total = default;
        for (int left = Table.GroupCount(score); left > 0; left--)
        {
            TLanes sum = TermSums.Of<TKernel, TLanes, double>(default, ref group, ref x, features);
            total = TLanes.MultiplyAdd(TLanes.Load(ref group, features * TLanes.Count), kernel.Value(sum), total);
            group = ref Unsafe.Add(ref group, (features + 1) * TLanes.Count);
        }

        return TLanes.Sum(total) + _biases[score];
    }

    /// <summary>The method's bound on a margin. With <paramref name="signsOnly"/> it stops at the first that excludes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(
        Margin margin,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        Box? box,
        in Tolerance tolerance,
        Method method,
        bool signsOnly
    )
    {
        Interval bound = method == Method.Interval ? Interval.Everything : AffineBound(margin, centre, radius, box, tolerance);
        return method == Method.Raf || (signsOnly && bound.ExcludesZero)
            ? bound
            : bound.Intersect(IntervalBound(margin, centre, radius, tolerance));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Interval IntervalBound(Margin margin, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, in Tolerance tolerance)
    {
        TKernel kernel = TKernel.Of(shape);
        nint features = shape.FeatureCount;
        TLanes value = default,
            error = default;
        for (int side = 0; side < 2; side++)
        {
            (int score, double sign) = side == 0 ? (margin.Plus, 1.0) : (margin.Minus, -1.0);
            ref double group = ref Table.FirstGroup(Math.Max(score, 0));
            for (int left = score < 0 ? 0 : Table.GroupCount(score); left > 0; left--)
            {
                Form<TLanes> range = kernel.Range(SumsOver(ref group, centre, radius, withNearest: true), tolerance);
                TLanes weight = TLanes.Load(ref group, features * TLanes.Count) * TLanes.Broadcast(sign);
                value = TLanes.MultiplyAdd(weight, range.Value, value);
                error = TLanes.MultiplyAdd(TLanes.Abs(weight), range.Error, error);
                group = ref Unsafe.Add(ref group, (features + 1) * TLanes.Count);
            }
        }

        return tolerance.Bound(TLanes.Sum(value), TLanes.Sum(error), Bias(margin.Plus), Bias(margin.Minus));
    }

    // A caller that has no Box gets the reach of the gradient from the radii alone.
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Interval AffineBound(
        Margin margin,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        Box? box,
        in Tolerance tolerance
    )
    {
        TKernel kernel = TKernel.Of(shape);
        nint features = shape.FeatureCount;
        Unsafe.SkipInit(out PerNarrowFeature<TLanes> gradientLanes);
        ref TLanes lanes = ref gradientLanes[0];
        for (nint j = 0; j < features; j++)
        {
            Unsafe.Add(ref lanes, j) = default;
        }

        TLanes value = default,
            error = default,
            slope = default;
        for (int side = 0; side < 2; side++)
        {
            (int score, double sign) = side == 0 ? (margin.Plus, 1.0) : (margin.Minus, -1.0);
            ref double group = ref Table.FirstGroup(Math.Max(score, 0));
            for (int left = score < 0 ? 0 : Table.GroupCount(score); left > 0; left--)
            {
                Sums<TLanes> sums = SumsOver(ref group, centre, radius, withNearest: false);
                if (box?.Zonotope is { } zonotope)
                {
                    sums = sums with { Reach = ReachOver(zonotope, ref group, centre, sums.Reach) };
                }

                Form<TLanes> line = kernel.Line(sums, tolerance);
                TLanes weight = TLanes.Load(ref group, features * TLanes.Count) * TLanes.Broadcast(sign),
                    factor = weight * line.Slope;
                value = TLanes.MultiplyAdd(weight, line.Value, value);
                error = TLanes.MultiplyAdd(TLanes.Abs(weight), line.Error, error);
                slope += factor;
                for (nint j = 0; j < features; j++)
                {
                    Unsafe.Add(ref lanes, j) =
                        TLanes.MultiplyAdd(factor, TLanes.Load(ref group, j * TLanes.Count), Unsafe.Add(ref lanes, j));
                }

                group = ref Unsafe.Add(ref group, (features + 1) * TLanes.Count);
            }
        }

        Unsafe.SkipInit(out PerNarrowFeature<double> gradient);
        for (int j = 0; j < features; j++)
        {
            gradient[j] = TLanes.Sum(Unsafe.Add(ref lanes, j));
        }

        double reach = box is null
            ? tolerance.Reach(gradient[..(int)features], TLanes.Sum(slope), centre, radius)
            : tolerance.Reach(gradient[..(int)features], TLanes.Sum(slope), box);
        return tolerance.Bound(TLanes.Sum(value), TLanes.Sum(error) + reach, Bias(margin.Plus), Bias(margin.Minus));
    }

    /// <summary><see cref="Zonotope.Reach"/> for the slopes of a group's arguments.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TLanes ReachOver(Zonotope zonotope, ref double group, ReadOnlySpan<double> centre, TLanes overBox)
    {
        Unsafe.SkipInit(out PerNarrowFeature<TLanes> room);
        Span<TLanes> slopes = room[..centre.Length];
        TLanes reach = TLanes.Broadcast(Zonotope.Underflow);
        for (int k = 0; k < slopes.Length; k++)
        {
            slopes[k] = TLanes.Load(ref group, k * TLanes.Count) - TLanes.Broadcast(TKernel.IsRadial ? centre[k] : 0);
            reach = Box.AddReach<TLanes, double>(reach, slopes[k], TLanes.Broadcast(zonotope.Errors[k]));
        }

        for (int column = 0; column < zonotope.Reaches.Length; column++)
        {
            ReadOnlySpan<double> moves = zonotope.Widths[column] == 0 ? [] : zonotope.SlopesOf(column);
            TLanes slope = default;
            for (int k = 0; k < moves.Length; k++)
            {
                slope = TLanes.MultiplyAdd(slopes[k], TLanes.Broadcast(moves[k]), slope);
            }

            reach = Box.AddReach<TLanes, double>(reach, slope, TLanes.Broadcast(zonotope.Reaches[column]));
        }

        return TLanes.Min(TLanes.MultiplyAdd(overBox, TLanes.Broadcast(2 * zonotope.OfSums), reach), overBox);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums<TLanes> SumsOver(ref double group, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, bool withNearest)
    {
        ref double c = ref MemoryMarshal.GetReference(centre),
            r = ref MemoryMarshal.GetReference(radius);

        // Two sets of sums, so that each multiply-add need not wait for the last.
        Sums<TLanes> even = default,
            odd = default;
        nint j = 1;
        for (; j < shape.FeatureCount; j += 2)
        {
            even = Add(even, ref group, ref c, ref r, j - 1, withNearest);
            odd = Add(odd, ref group, ref c, ref r, j, withNearest);
        }

        if (j == shape.FeatureCount)
        {
            even = Add(even, ref group, ref c, ref r, j - 1, withNearest);
        }

        return new(even.Argument + odd.Argument, even.Reach + odd.Reach, even.Nearest + odd.Nearest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Sums<TLanes> Add(
        Sums<TLanes> sums,
        ref double group,
        ref double centre,
        ref double radius,
        nint j,
        bool withNearest
    )
    {
        TLanes s = TLanes.Load(ref group, j * TLanes.Count),
            c = TLanes.Broadcast(Unsafe.Add(ref centre, j)),
            r = TLanes.Broadcast(Unsafe.Add(ref radius, j));
        TLanes slope = TKernel.IsRadial ? s - c : s,
            gap = TKernel.IsRadial && withNearest ? TLanes.PositivePart(TLanes.Abs(slope) - r) : default;
        return new(
            TLanes.MultiplyAdd(slope, TKernel.IsRadial ? slope : c, sums.Argument),
            Box.AddReach<TLanes, double>(sums.Reach, slope, r),
            TKernel.IsRadial && withNearest ? TLanes.MultiplyAdd(gap, gap, sums.Nearest) : default
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Bias(int score) => score < 0 ? 0 : _biases[score];
}
