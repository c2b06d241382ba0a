using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Domains;
using SaverGen.Models;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Refinement.Proofs;

/// <summary>The function of one variable inside a kernel: exp, a power or tanh.</summary>
internal readonly struct Curve(Kernel kernel)
{
    // The greatest size of tanh's fourth derivative is 4.086.
    private const double TanhFourthDerivative = 4.1;

    private readonly KernelKind _kind = kernel.Kind;
    private readonly int _degree = kernel.Degree;

    /// <summary>The value and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> Value, Vector256<double> Slope, Vector256<double> Curvature) At(Vector256<double> y)
    {
        if (_kind == KernelKind.Polynomial)
        {
            if (_degree < 2)
            {
                return (_degree == 0 ? Vector256<double>.One : y, Create((double)_degree), default);
            }

            Vector256<double> lower = Elementary.Pow(y, _degree - 2),
                next = lower * y;
            return (next * y, next * _degree, lower * (_degree * (_degree - 1.0)));
        }

        if (_kind == KernelKind.Rbf)
        {
            Vector256<double> exp = Elementary.Exp(y);
            return (exp, exp, exp);
        }

        Vector256<double> tanh = Elementary.Tanh(y),
            slope = Vector256<double>.One - (tanh * tanh);
        return (tanh, slope, tanh * slope * -2.0);
    }

    /// <summary>What a value's error is relative to: its own size, or 1 for tanh, whose error is absolute.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Size(Vector256<double> value) => _kind == KernelKind.Sigmoid ? Vector256<double>.One : Abs(value);

    /// <summary>An upper bound, between two points, on the curvature times a sign, given that product at both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> GreatestCurvature(
        Vector256<double> from,
        Vector256<double> to,
        Vector256<double> atFrom,
        Vector256<double> atTo
    )
    {
        Vector256<double> greatest = Max(atFrom, atTo);
        if (_kind == KernelKind.Sigmoid)
        {
            Vector256<double> between = ((to - from) * (to - from) * (TanhFourthDerivative / 8)) + Create(16 * Rounding.Elementary);
            return Min(greatest + between, Create(0.77));
        }

        // The exponential's curvature is monotonic. A power's is too, on each side of zero, where it vanishes.
        Vector256<double> straddles = LessThan(from, Vector256<double>.Zero) & GreaterThan(to, Vector256<double>.Zero);
        return _kind == KernelKind.Polynomial && _degree > 2
            ? ConditionalSelect(straddles, Max(greatest, default), greatest)
            : greatest;
    }
}
