using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>
/// Bounds a kernel model's margins with a term in each lane. Fixing a choice multiplies each RBF term by a factor, or adds to each
/// other kernel's argument, so a combination costs a few operations a term and none a feature. See docs/soundness.md, "Free columns".
/// </summary>
internal sealed class KernelCombinationScreen<TLanes> : CombinationScreen
    where TLanes : struct, IKernelLanes<TLanes, double>
{
    // Half the greatest curvature of tanh, rounded up.
    private const double TanhBend = 0.385;

    // A term's line costs about as much as this many of its values.
    private const int ValuesPerLine = 3;

    private readonly Kernel _kernel;
    private readonly double[] _biases;
    private readonly OptionFeatures _features;
    private readonly OptionTerms _terms;
    private readonly BaseTerms _base;
    private readonly double _termsPerMargin;

    // A row for each choice: the base, joined with the options of the choices before it.
    private readonly Aligned<double> _joined;
    private readonly Aligned<double> _slopes;
    private readonly double[] _gradient;

    public KernelCombinationScreen(PreparedModel model, Combinations combinations, OptionFeatures features, WorkBudget budget)
        : base(combinations)
    {
        (_kernel, _biases, _features) = (model.Header.Kernel, model.Dual!.Biases, features);
        _terms = new OptionTerms(model, features, budget);
        _base = new BaseTerms(model, features, _terms);
        _termsPerMargin = (new Pairing(model.Header).IsOneVsRest ? 2.0 : 1.0) * _terms.Length / _biases.Length;
        (_joined, _slopes) = (new(combinations.Choices * _terms.Length), new(_terms.Length));
        _gradient = new double[model.Header.FeatureCount];
    }

    public override double WorkPerBound => _termsPerMargin * ((WorkPerValue * (_base.Moving > 0 ? ValuesPerLine : 1)) + _base.Moving);

    public override bool IsTight => false;

    private bool IsRadial => _kernel.Kind == KernelKind.Rbf;

    // The operations that one term's value takes: a product, a power or a tanh.
    private int WorkPerValue => IsRadial ? 1 : _kernel.Kind == KernelKind.Polynomial ? 6 : 30;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Margin margin)
    {
        // The last choice is joined as the terms are summed, which spares each combination a pass.
        bool isLeaf = Depth == Combinations.Choices;
        int next = isLeaf ? Depth - 1 : Depth;
        Span<double> joined = JoinedBefore(next),
            rest = isLeaf ? _terms.PartsOf(next, Chosen[next]) : _terms.MiddlesFrom(next),
            gradient = _gradient.AsSpan(0, _base.Moving);
        gradient.Clear();
        (double sum, double radius, double bias, double slack) = (0, 0, 0, 0);
        for (int side = 0; side < 2; side++)
        {
            (int score, double sign) = side == 0 ? (margin.Plus, 1.0) : (margin.Minus, -1.0);
            if (score < 0)
            {
                continue;
            }

            (int start, int end) = (_terms.Starts[score], _terms.Starts[score + 1]);
            (double value, double error) =
                isLeaf && gradient.IsEmpty ? (SumValues(joined, rest, start, end), 0) : SumLines(joined, rest, start, end);
            for (int place = 0; place < gradient.Length; place++)
            {
                gradient[place] += sign * Dot(_slopes.Span, _base.Direction(place), start, end);
            }

            (sum, radius, bias) = (sum + (sign * value), radius + error, bias + (sign * _biases[score]));
            slack += _base.Slacks[score] + (_base.Pad * Math.Abs(_biases[score]));
        }

        foreach (double slope in gradient)
        {
            radius += Math.Abs(slope);
        }

        double shrunk = 0.5 * _base.Shrinkage * sum;
        return Interval.Around(sum - shrunk + bias, ((radius + Math.Abs(shrunk)) * (1 + (2 * _base.Pad))) + slack);
    }

    protected override void Start(Box box)
    {
        _features.SetBase(box);
        _base.Start();
        _base.Parts.CopyTo(JoinedBefore(0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Fix(int choice, int option)
    {
        if (choice == Combinations.Choices - 1)
        {
            return;
        }

        Span<double> before = JoinedBefore(choice),
            parts = _terms.PartsOf(choice, option),
            after = JoinedBefore(choice + 1);
        bool isRadial = IsRadial;
        for (int term = 0; term < after.Length; term += TLanes.Count)
        {
            TLanes.Store(isRadial ? At(before, term) * At(parts, term) : At(before, term) + At(parts, term), ref after[term], 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes At(Span<double> row, int term) => TLanes.Load(ref MemoryMarshal.GetReference(row), term);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Power(TLanes x, int degree) => Elementary.Pow<TLanes, double>(x, degree);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(Span<double> left, Span<double> right, int start, int end)
    {
        // Two sums, so that each multiply-add need not wait for the last.
        TLanes even = default,
            odd = default;
        for (int term = start; term < end; term += 2 * TLanes.Count)
        {
            even = TLanes.MultiplyAdd(At(left, term), At(right, term), even);
            odd = TLanes.MultiplyAdd(At(left, term + TLanes.Count), At(right, term + TLanes.Count), odd);
        }

        return TLanes.Sum(even + odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> JoinedBefore(int choice) => _joined.Span.Slice(choice * _terms.Length, _terms.Length);

    /// <summary>The sum of some terms at one combination, with no noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SumValues(Span<double> joined, Span<double> last, int start, int end) =>
        IsRadial ? Dot(joined, last, start, end)
        : _kernel is { Kind: KernelKind.Polynomial, Degree: > 0 } ? SumPowers(joined, last, start, end)
        : SumLines(joined, last, start, end).Value;

    // Four vectors share each test of the degree's bits, which would otherwise cost more than the multiplications.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumPowers(Span<double> joined, Span<double> last, int start, int end)
    {
        Span<double> weights = _terms.Weights;
        int degree = _kernel.Degree,
            width = TLanes.Count;
        TLanes sum = default;
        for (int term = start; term < end; term += 4 * width)
        {
            TLanes a = At(joined, term) + At(last, term),
                b = At(joined, term + width) + At(last, term + width),
                c = At(joined, term + (2 * width)) + At(last, term + (2 * width)),
                d = At(joined, term + (3 * width)) + At(last, term + (3 * width));
            (TLanes toA, TLanes toB, TLanes toC, TLanes toD) = (a, b, c, d);
            for (int bit = int.Log2(degree) - 1; bit >= 0; bit--)
            {
                (toA, toB, toC, toD) = (toA * toA, toB * toB, toC * toC, toD * toD);
                if (((degree >> bit) & 1) != 0)
                {
                    (toA, toB, toC, toD) = (toA * a, toB * b, toC * c, toD * d);
                }
            }

            sum +=
                TLanes.MultiplyAdd(At(weights, term), toA, At(weights, term + width) * toB)
                + TLanes.MultiplyAdd(At(weights, term + (2 * width)), toC, At(weights, term + (3 * width)) * toD);
        }

        return TLanes.Sum(sum);
    }

    /// <summary>Finds each term's line, and keeps its slope. Returns the sum of their values, and of their errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Value, double Error) SumLines(Span<double> joined, Span<double> rest, int start, int end)
    {
        Span<double> weights = _terms.Weights,
            spreads = _terms.SpreadsFrom(Depth),
            reaches = _base.Reaches,
            growths = _base.Growths,
            slopes = _slopes.Span;
        (KernelKind kind, int degree) = (_kernel.Kind, _kernel.Degree);
        TLanes values = default,
            errors = default;
        for (int term = start; kind == KernelKind.Rbf && term < end; term += TLanes.Count)
        {
            // exp t lies above its tangent, by at most twice the bend.
            TLanes centre = At(joined, term) * At(rest, term),
                bend = At(reaches, term) * At(reaches, term) * At(growths, term) * TLanes.Broadcast(0.25);
            values += TLanes.MultiplyAdd(centre, bend, centre);
            errors += TLanes.MultiplyAdd(
                TLanes.Abs(centre),
                bend,
                TLanes.Abs(At(joined, term)) * At(spreads, term) * At(growths, term)
            );
            TLanes.Store(centre, ref slopes[term], 0);
        }

        for (int term = start; kind != KernelKind.Rbf && term < end; term += TLanes.Count)
        {
            TLanes argument = At(joined, term) + At(rest, term),
                reach = At(reaches, term) + At(spreads, term),
                weight = At(weights, term);
            Form<TLanes> line = kind == KernelKind.Polynomial ? PowerLine(argument, reach, degree) : TanhLine(argument, reach);
            values = TLanes.MultiplyAdd(weight, line.Value, values);
            errors += TLanes.Abs(weight) * TLanes.MultiplyAdd(TLanes.Abs(line.Slope), At(spreads, term), line.Error);
            TLanes.Store(weight * line.Slope, ref slopes[term], 0);
        }

        return (TLanes.Sum(values), TLanes.Sum(errors));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Form<TLanes> PowerLine(TLanes z, TLanes reach, int degree)
    {
        if (degree < 2)
        {
            return new(Power(z, degree), TLanes.Broadcast(degree), default);
        }

        // Where the power is convex it strays only upward, so the line is raised by half the gap.
        TLanes lower = Power(z, degree - 1),
            halfGap = Power(TLanes.Abs(z) + reach, degree - 2) * reach * reach * TLanes.Broadcast(0.25 * degree * (degree - 1.0)),
            lift = degree % 2 == 0 ? halfGap : TLanes.IfLess(reach, z, halfGap, default);
        return new(TLanes.MultiplyAdd(lower, z, lift), lower * TLanes.Broadcast(degree), halfGap + halfGap - lift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Form<TLanes> TanhLine(TLanes z, TLanes reach)
    {
        TLanes value = Elementary.Tanh(z);
        return new(value, TLanes.Broadcast(1) - (value * value), reach * reach * TLanes.Broadcast(TanhBend));
    }
}
