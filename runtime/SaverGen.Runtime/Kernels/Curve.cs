using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Kernels;

/// <summary>A function's value and first two derivatives, at four points.</summary>
internal readonly record struct Derivatives(Vector256<double> Value, Vector256<double> Slope, Vector256<double> Curvature);

/// <summary>
/// Any kernel as a function of one argument, for code that is not compiled for one kernel. The mathematics is in each
/// kernel's own file, and this only chooses among them.
/// </summary>
internal readonly struct Curve(Kernel kernel)
{
    private readonly KernelKind _kind = kernel.Kind;
    private readonly int _degree = kernel.Degree;
    private readonly double _factor = kernel.Kind == KernelKind.Rbf ? -kernel.Gamma : kernel.Gamma;
    private readonly double _offset = kernel.Coef0;

    /// <summary>Whether the argument comes from the squared distance, and not from the dot product.</summary>
    public bool IsRadial => _kind == KernelKind.Rbf;

    /// <summary>
    /// The argument's gradient in x is this times <c>s - x</c> if the kernel is radial, and otherwise this times <c>s</c>.
    /// </summary>
    public double Scale => IsRadial ? -2 * _factor : _factor;

    /// <summary>The argument, given the squared distance or the dot product.</summary>
    public double Argument(double sum) => (sum * _factor) + _offset;

    /// <inheritdoc cref="Argument(double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Argument(Vector256<double> sums) => (sums * _factor) + Create(_offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Derivatives At(Vector256<double> y) =>
        _kind switch
        {
            KernelKind.Polynomial => PolynomialKernel.At(y, _degree),
            KernelKind.Rbf => RbfKernel.At(y),
            KernelKind.Sigmoid => SigmoidKernel.At(y),
            _ => throw Unknown(),
        };

    /// <summary>A tangent to a function of the dot product, and how far the function strays from it within the reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Form<TLanes> Tangent<TLanes>(TLanes y, TLanes reach)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        _kind switch
        {
            KernelKind.Polynomial => PolynomialKernel.Tangent(y, reach, _degree),
            KernelKind.Sigmoid => SigmoidKernel.Tangent(y, reach),
            _ => throw Unknown(),
        };

    /// <summary>What a value's error is relative to: its own size, or 1 for tanh, whose error is absolute.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Size(Vector256<double> value) =>
        _kind switch
        {
            KernelKind.Polynomial or KernelKind.Rbf => Abs(value),
            KernelKind.Sigmoid => Vector256<double>.One,
            _ => throw Unknown(),
        };

    /// <summary>
    /// An upper bound, between two points, on the curvature times a sign, given the greater of that product at the two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> GreatestCurvature(Vector256<double> from, Vector256<double> to, Vector256<double> atEnds) =>
        _kind switch
        {
            KernelKind.Polynomial => PolynomialKernel.GreatestCurvature(from, to, atEnds, _degree),

            // The exponential's curvature is monotonic.
            KernelKind.Rbf => atEnds,
            KernelKind.Sigmoid => SigmoidKernel.GreatestCurvature(from, to, atEnds),
            _ => throw Unknown(),
        };

    private NotSupportedException Unknown() => _kind.Unhandled();
}
