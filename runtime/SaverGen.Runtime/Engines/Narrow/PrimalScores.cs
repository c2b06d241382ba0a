using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// Scores from a polynomial model's primal coefficients. Each monomial is its last factor times a monomial of one degree less,
/// so with those lower monomials across the lanes, a score is a triangular matrix between them and the features.
/// </summary>
internal readonly struct PrimalScores<TShape, TLanes> : IQuickScores
    where TShape : struct, IModelShape
    where TLanes : struct, IKernelLanes<TLanes, double>
{
    // In the room, the number 1 and the features come first, and the lower monomials start here.
    private const int LowerStart = NarrowModels.MostFeatures + (QuickRoom.Spare / 2);

    private readonly TShape _shape;
    private readonly PolynomialRounding _rounding;
    private readonly double[] _biases;
    private readonly Aligned<double> _coefficients;
    private readonly int _scoreLength;

    // For each vector of lower monomials, the least factor that can follow any of them.
    private readonly int[] _firstFactors;

    // The lower monomials are built up a degree at a time, each step being one factor times a run of earlier ones.
    private readonly (int Factor, int Start, int Length)[] _steps;

    public PrimalScores(PreparedModel model, TShape shape)
    {
        (int features, int degree) = (shape.FeatureCount, shape.Degree);
        Monomials monomials = new(features, degree);
        int count = (int)Monomials.Count(features, degree),
            lower = (int)Monomials.Count(features, degree - 1);
        (_shape, _biases, _rounding) = (shape, model.Dual!.Biases, new PolynomialRounding(model, count));
        _steps =
        [
            .. from place in Enumerable.Range(0, degree - 1).Skip(1)
            from factor in Enumerable.Range(1, features).Reverse()
            select (factor, monomials.PositionOf(place, factor), (int)Monomials.Count(factor, place)),
        ];
        _firstFactors =
        [
            .. from vector in Enumerable.Range(0, (lower + TLanes.Count - 1) / TLanes.Count)
            select Enumerable.Range(0, features + 1).First(factor => Monomials.Count(factor, degree - 1) > vector * TLanes.Count),
        ];
        _scoreLength = _firstFactors.Sum(first => features + 1 - first) * TLanes.Count;
        _coefficients = new Aligned<double>(_scoreLength * _biases.Length);
        int at = 0;
        for (int score = 0; score < _biases.Length; score++)
        {
            for (int vector = 0; vector < _firstFactors.Length; vector++)
            {
                for (int factor = _firstFactors[vector]; factor <= features; factor++, at += TLanes.Count)
                {
                    int first = vector * TLanes.Count,
                        used = Math.Min(TLanes.Count, (int)Monomials.Count(factor, degree - 1) - first);
                    model.Dual.Primal.AsSpan((score * count) + monomials.PositionOf(degree - 1, factor) + first, used)
                        .CopyTo(_coefficients.Span[at..]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Prepare(ReadOnlySpan<double> point, ref QuickRoom room)
    {
        ref double x = ref room[0],
            lower = ref room[LowerStart];
        TLanes.Store(default, ref lower, (_firstFactors.Length - 1) * TLanes.Count);
        x = lower = 1;
        for (int j = 1; j <= _shape.FeatureCount; j++)
        {
            Unsafe.Add(ref x, j) = point[j - 1];
            Unsafe.Add(ref lower, j) = _shape.Degree > 1 ? point[j - 1] : 0;
        }

        foreach ((int factor, int start, int length) in _steps)
        {
            double value = Unsafe.Add(ref x, factor);
            for (nint shorter = length - 1; shorter >= 0; shorter--)
            {
                Unsafe.Add(ref lower, start + shorter) = Unsafe.Add(ref lower, shorter) * value;
            }
        }

        return _rounding.KernelSizeAt(point, _shape);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Estimate Score(int score, ReadOnlySpan<double> point, ref QuickRoom room, double prepared)
    {
        ref double x = ref room[0],
            lower = ref room[LowerStart],
            coefficients = ref MemoryMarshal.GetReference(_coefficients.Span[(score * _scoreLength)..]);
        TLanes total = default;
        nint at = 0,
            vector = 0;
        foreach (int first in _firstFactors)
        {
            TLanes sum = default;
            for (nint factor = first; factor <= _shape.FeatureCount; factor++, at += TLanes.Count)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(ref coefficients, at), TLanes.Broadcast(Unsafe.Add(ref x, factor)), sum);
            }

            total = TLanes.MultiplyAdd(sum, TLanes.Load(ref lower, vector++ * TLanes.Count), total);
        }

        return new(TLanes.Sum(total) + _biases[score], _rounding.Error(score, prepared));
    }
}

/// <summary>The same scores, from generated straight-line code.</summary>
internal readonly struct UnrolledPrimalScores<TModel>(PreparedModel model) : IQuickScores
    where TModel : struct, IUnrolledPolynomialModel
{
    private readonly PolynomialRounding _rounding = new(model, model.Dual!.Primal!.Length / model.Dual.Biases.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Prepare(ReadOnlySpan<double> point, ref QuickRoom room) => _rounding.KernelSizeAt(point, default(TModel));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Estimate Score(int score, ReadOnlySpan<double> point, ref QuickRoom room, double prepared) =>
        new(default(TModel).Score(score, point), _rounding.Error(score, prepared));
}
