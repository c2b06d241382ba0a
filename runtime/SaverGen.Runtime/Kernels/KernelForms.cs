using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Numerics;
using SaverGen.Regions;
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

    internal readonly Sums<FourLanes> InLanes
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
        Reach = Box.AddReach(Reach, offset, r);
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
        Reach = Box.AddReach(Reach, s, r);
    }
}

/// <summary>
/// Four kernels over a box, each within <c>value + slope * t ± error</c>, where <c>t</c> is the linear part of the change
/// in its argument. An interval is such a form with no slope.
/// </summary>
public readonly struct KernelForm
{
    internal readonly Vector256<double> Value;
    internal readonly Vector256<double> Slope;
    internal readonly Vector256<double> Error;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal KernelForm(Form<FourLanes> form) => (Value, Slope, Error) = (form.Value.Lanes, form.Slope.Lanes, form.Error.Lanes);
}

/// <summary>A weighted sum of kernel forms.</summary>
public struct ScoreSum
{
    internal Vector256<double> Centre;
    internal Vector256<double> Radius;
    internal Vector256<double> Slope;

    /// <summary>Adds four support vectors' terms, and returns their weighted slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Add(Vector256<double> weights, in KernelForm kernels)
    {
        Vector256<double> slopes = weights * kernels.Slope;
        Centre = MultiplyAddEstimate(weights, kernels.Value, Centre);
        Radius = MultiplyAddEstimate(Abs(weights), kernels.Error, Radius);
        Slope += slopes;
        return slopes;
    }
}
