using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// How far a polynomial model's score, multiplied out in any way, can be from the exact one and from <c>Predict</c>'s.
/// See docs/derivations.md, "Expanded polynomials".
/// </summary>
internal sealed class PolynomialRounding
{
    // Points are no longer than this, so that what underflow loses, and whether anything overflows, is known in advance.
    private const double LongestPoint = 1e10;
    private const double LargestGrowth = 1e200;

    private readonly int _degree;
    private readonly double _largestVector;
    private readonly double _coef0;
    private readonly (double Weight, double PerSize, double Fixed)[] _scores;

    /// <summary>For expansions of up to <paramref name="mostMonomials"/> coefficients.</summary>
    public PolynomialRounding(PreparedModel model, int mostMonomials)
    {
        (DualWeights dual, Kernel kernel) = (model.Dual!, model.Header.Kernel);
        double vector = Math.Sqrt(dual.LargestSquaredNorm) + /* term: polynomial-vector-floor */ Precision.Double.NormFloor;
        (_degree, _largestVector, _coef0) = (kernel.Degree, Math.Abs(kernel.Gamma) * vector, Math.Abs(kernel.Coef0));
        double roundings = KernelScale.LongestGoal(model) + mostMonomials + (2.0 * _degree * (model.Header.FeatureCount + 4)),
            share = OfSums = Rounding.OfSums(roundings),
            growth = Power((1 + Math.Abs(kernel.Gamma)) * (1 + vector) * (1 + _coef0) * LongestPoint, _degree);
        _scores = new (double, double, double)[dual.Biases.Length];
        for (int score = 0; score < _scores.Length; score++)
        {
            double weight = dual.TotalWeight(score),
                bias = Math.Abs(dual.Biases[score]),
                largest = (1 + weight + bias) * growth;
            double fixedError =
                largest <= LargestGrowth
                    ? /* term: polynomial-bias */ (share * bias) + /* term: polynomial-underflow */ (Rounding.Tiny * largest)
                    : double.PositiveInfinity;
            _scores[score] = (weight, /* term: polynomial-terms */ (share * weight), fixedError);
        }
    }

    /// <summary>The relative error of an expansion's sums.</summary>
    public double OfSums { get; }

    /// <summary>The most that a kernel can be at a point no longer than <paramref name="norm"/>, if nothing in it cancels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double KernelSize(double norm, int degree) =>
        norm <= LongestPoint ? Power(ArgumentSize(norm), degree) : double.PositiveInfinity;

    /// <inheritdoc cref="KernelSize(double, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double KernelSizeAt<TShape>(ReadOnlySpan<double> point, TShape shape)
        where TShape : struct, IModelShape
    {
        double even = 0,
            odd = 0;
        int j = 1;
        for (; j < shape.FeatureCount; j += 2)
        {
            (even, odd) = (even + (point[j - 1] * point[j - 1]), odd + (point[j] * point[j]));
        }

        return KernelSize(Math.Sqrt(even + odd + (j == shape.FeatureCount ? point[j - 1] * point[j - 1] : 0)), shape.Degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Error(int score, double kernelSize) => (_scores[score].PerSize * kernelSize) + _scores[score].Fixed;

    /// <summary>
    /// Twice the most that a score changes in a unit of distance, among points no longer than <paramref name="norm"/>.
    /// </summary>
    public double Steepness(int score, double norm) =>
        2 * _scores[score].Weight * _degree * _largestVector * KernelSize(norm, _degree - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Power(double x, int degree)
    {
        double power = 1;
        for (int k = 0; k < degree; k++)
        {
            power *= x;
        }

        return power;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ArgumentSize(double norm) =>
        (_largestVector * (norm + /* term: polynomial-point-floor */ Precision.Double.NormFloor)) + _coef0;
}
