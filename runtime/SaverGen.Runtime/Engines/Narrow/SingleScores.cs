using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// Scores in single precision, which has twice the lanes. Gamma is folded into the table, and a radial kernel's features are
/// measured from a point among the support vectors, so that unscaled ones lose no digits. See docs/derivations.md, "Quick scores".
/// </summary>
internal readonly struct SingleScores<TKernel, TShape, TLanes> : IQuickScores
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
    where TLanes : struct, IKernelLanes<TLanes, float>
{
    private const double Unit = Rounding.SingleUnit;

    // A sum moves to double precision after this many groups, so that its error does not grow with the model.
    private const int GroupsPerSum = 32;

    // Those additions, those across 16 lanes, a weight's rounding, the kernel's function, and Predict's own error.
    private const double OfValue = ((GroupsPerSum + 16 + 16) * Unit) + (2 * Elementary.SingleError);

    // Farther from the support vectors than this, in the kernel's own units, second-order errors would count.
    private const double FarthestPoint = 1000;

    private readonly TShape _shape;
    private readonly TermTable<float> _table;
    private readonly double[] _origin;
    private readonly double[] _biases;
    private readonly double[] _fixedErrors;
    private readonly double _pointScale;
    private readonly double _largestVector;

    public SingleScores(PreparedModel model, TShape shape)
    {
        DualWeights dual = model.Dual!;
        (_shape, _biases, _origin) = (shape, dual.Biases, new double[shape.FeatureCount]);
        for (int j = 0; TKernel.IsRadial && j < model.FeatureLows.Length; j++)
        {
            _origin[j] = Math.Clamp(0, model.FeatureLows[j], model.FeatureHighs[j]);
        }

        _pointScale = TKernel.IsRadial ? Math.Sqrt(shape.Gamma) : 1;
        _table = new TermTable<float>(model, TLanes.Count, _origin, TKernel.IsRadial ? _pointScale : shape.Gamma);
        _largestVector =
            (Math.Abs(shape.Gamma) * Math.Sqrt(dual.LargestSquaredNorm)) + /* term: quick-vector-floor */ Precision.Single.NormFloor;
        _fixedErrors = new double[_biases.Length];
        for (int score = 0; score < _biases.Length; score++)
        {
            double terms = dual.TotalWeight(score) + dual.Coefficients.ColumnsOf(score).Length;
            _fixedErrors[score] =
                /* term: quick-bias */ (Unit * Math.Abs(_biases[score])) + /* term: flushing */ (terms * Elementary.SingleFlushed);
        }
    }

    /// <summary>Whether the error bounds hold: no weight or gamma underflows in single precision, and a power has a slope.</summary>
    public static bool Suits(PreparedModel model)
    {
        const double Smallest = 1e-30,
            Largest = 1e15;
        const int HighestDegree = 64;
        Kernel kernel = model.Header.Kernel;
        return Math.Abs(kernel.Gamma) is >= Smallest and <= Largest
            && (kernel.Kind != KernelKind.Polynomial || kernel.Degree is >= 1 and <= HighestDegree)
            && Array.TrueForAll(model.Dual!.Coefficients.Values, weight => Math.Abs(weight) is >= Smallest and <= Largest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Prepare(ReadOnlySpan<double> point, ref QuickRoom room)
    {
        ref float x = ref Unsafe.As<QuickRoom, float>(ref room);
        double squared = 0;
        for (int j = 0; j < _shape.FeatureCount; j++)
        {
            double moved = TKernel.IsRadial ? (point[j] - _origin[j]) * _pointScale : point[j];
            Unsafe.Add(ref x, j) = (float)moved;
            squared += moved * moved;
        }

        return Math.Sqrt(squared) + /* term: quick-point-floor */ Precision.Single.NormFloor;
    }

    [MethodImpl(Jit.OwnMethod)]
    public Estimate Score(int score, ReadOnlySpan<double> point, ref QuickRoom room, double prepared)
    {
        if (TKernel.IsRadial && !(prepared <= /* term: rbf-farthest-point */ FarthestPoint))
        {
            return Estimate.Unknown;
        }

        TKernel kernel = TKernel.Of(_shape);
        SingleErrors errors = ErrorsAt(norm: prepared);
        nint features = _shape.FeatureCount,
            stride = (features + 1) * TLanes.Count;
        ref float group = ref _table.FirstGroup(score),
            x = ref Unsafe.As<QuickRoom, float>(ref room);
        TLanes start = TLanes.Broadcast((float)_shape.Coef0);
        double value = 0,
            error = 0;
        for (int left = _table.GroupCount(score); left > 0;)
        {
            TLanes values = default,
                sizes = default;
            int stop = /* term: short-sums */ Math.Max(left - GroupsPerSum, 0);

            // Two groups at once, so that neither waits for its last multiply-add.
            for (; left - stop >= 2; left -= 2)
            {
                TLanes first = start,
                    second = start;
                for (nint j = 0; j < features; j++)
                {
                    TLanes feature = TLanes.Broadcast(Unsafe.Add(ref x, j));
                    first = TermSums.Add<TKernel, TLanes, float>(first, TLanes.Load(ref group, j * TLanes.Count), feature);
                    second = TermSums.Add<TKernel, TLanes, float>(
                        second,
                        TLanes.Load(ref group, stride + (j * TLanes.Count)),
                        feature
                    );
                }

                Weigh(kernel.Estimate(first, errors), TLanes.Load(ref group, stride - TLanes.Count), ref values, ref sizes);
                Weigh(kernel.Estimate(second, errors), TLanes.Load(ref group, (2 * stride) - TLanes.Count), ref values, ref sizes);
                group = ref Unsafe.Add(ref group, 2 * stride);
            }

            if (left > stop)
            {
                TLanes last = TermSums.Of<TKernel, TLanes, float>(start, ref group, ref x, features);
                Weigh(kernel.Estimate(last, errors), TLanes.Load(ref group, stride - TLanes.Count), ref values, ref sizes);
                left--;
            }

            value += TLanes.Sum(values);
            error += TLanes.Sum(sizes);
        }

        // A power can overflow while its error, a small share of it, does not.
        return new(
            value + _biases[score],
            /* term: quick-overflow */ double.IsFinite(value) ? error + _fixedErrors[score] : double.PositiveInfinity
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Weigh((TLanes Value, TLanes Error) kernels, TLanes weights, ref TLanes values, ref TLanes errors)
    {
        values = TLanes.MultiplyAdd(weights, kernels.Value, values);
        errors = TLanes.MultiplyAdd(TLanes.Abs(weights), kernels.Error, errors);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SingleErrors ErrorsAt(double norm)
    {
        double ofSum = 1.25 * (_shape.FeatureCount + 8) * Unit;
        return TKernel.IsRadial
            ? new(
                (float)/* term: rbf-point */ (3 * Unit * norm),
                (float)(/* term: rbf-distance */ ofSum + /* term: rbf-point-per-exponent */ (3 * Unit * norm)),
                (float)/* term: rbf-value */ OfValue
            )
            : new(
                (float)(ofSum * (/* term: quick-dot-product */ (_largestVector * norm) + /* term: coef0 */ Math.Abs(_shape.Coef0))),
                0,
                (float)(/* term: quick-value */ OfValue + (2 * Unit * _shape.Degree))
            );
    }
}
