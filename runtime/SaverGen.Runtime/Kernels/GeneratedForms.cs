using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Compiled;

/// <summary>The sums over features from which four support vectors' kernels are computed or bounded, one in each lane.</summary>
public struct FeatureSums
{
    /// <summary>The squared distance for a radial kernel, and otherwise the dot product.</summary>
    internal Vector256<double> Argument;

    /// <summary><c>sum_j |s_j - c_j| r_j</c> for a radial kernel, and otherwise <c>sum_j |s_j| r_j</c>.</summary>
    internal Vector256<double> Reach;

    /// <summary>The least squared distance to the box, for a radial kernel.</summary>
    internal Vector256<double> Nearest;

    internal readonly Sums<FourLanes, double> InLanes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(new(Argument), new(Reach), new(Nearest));
    }

    /// <summary>Adds a feature to the squared distance from a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Distance(Vector256<double> s, double x)
    {
        Vector256<double> offset = s - Create(x);
        Argument = MultiplyAddEstimate(offset, offset, Argument);
    }

    /// <summary>Adds a feature to the squared distance from a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Distance(Vector256<double> s, double c, double r)
    {
        Vector256<double> offset = Abs(s - Create(c)),
            gap = MaxNative(offset - Create(r), Vector256<double>.Zero);
        Argument = MultiplyAddEstimate(offset, offset, Argument);
        Reach = BoxReach.Add(Reach, offset, r);
        Nearest = MultiplyAddEstimate(gap, gap, Nearest);
    }

    /// <summary>Adds a feature to the dot product with a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dot(Vector256<double> s, double x) => Argument = MultiplyAddEstimate(s, Create(x), Argument);

    /// <summary>Adds a feature to the dot product with a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dot(Vector256<double> s, double c, double r)
    {
        Argument = MultiplyAddEstimate(s, Create(c), Argument);
        Reach = BoxReach.Add(Reach, s, r);
    }
}

/// <summary>Four kernels over a box, each enclosed by an interval or a line.</summary>
public readonly struct KernelForm
{
    internal readonly Form<FourLanes> Form;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal KernelForm(Form<FourLanes> form) => Form = form;
}

/// <summary>A weighted sum of kernel forms.</summary>
public struct ScoreSum
{
    internal FormSum<FourLanes> Sum;

    /// <summary>Adds four support vectors' terms, and returns their weighted slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Add(Vector256<double> weights, in KernelForm kernels) => Sum.Add(new(weights), kernels.Form).Lanes;
}

/// <summary>The rounding terms of one kernel model over one box, as generated code adds them.</summary>
public readonly struct Tolerance
{
    internal readonly RoundingTerms Terms;

    internal Tolerance(in RoundingTerms terms) => Terms = terms;

    /// <summary>The interval bound of a score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(in ScoreSum sum, double plusBias, double minusBias) => Terms.Bound(sum.Sum, 0, BiasOf(plusBias, minusBias));

    /// <summary>The reduced affine bound of a score. The lanes of <c>gradient[j]</c> add up to <c>sum_i w_i a_i s_ij</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(
        in ScoreSum sum,
        ReadOnlySpan<Vector256<double>> gradient,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> r,
        double plusBias,
        double minusBias
    )
    {
        double reach = Terms.Reach(MemoryMarshal.Cast<Vector256<double>, FourLanes>(gradient), sum.Sum.Slope, c, r);
        return Terms.Bound(sum.Sum, reach, BiasOf(plusBias, minusBias));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bias BiasOf(double plus, double minus) => new(plus - minus, Math.Abs(plus) + Math.Abs(minus));
}
