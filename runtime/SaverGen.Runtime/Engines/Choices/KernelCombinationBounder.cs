using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>
/// Bounds a kernel model's goals with a term in each lane. Fixing a choice multiplies each RBF term by a factor, or adds to each
/// other kernel's argument, so a combination costs a few operations a term and none a feature. See docs/derivations.md, "Free
/// columns".
/// </summary>
internal sealed class KernelCombinationBounder<TLanes> : CombinationBounder
    where TLanes : struct, IKernelLanes<TLanes, double>
{
    // A term's line costs about as much as this many of its values.
    private const int ValuesPerLine = 3;

    private readonly Kernel _kernel;
    private readonly double[] _biases;
    private readonly OptionFeatures _features;
    private readonly OptionTerms _terms;
    private readonly BaseTerms _base;
    private readonly double _termsPerGoal;

    // A row for each choice: the base, joined with the options of the choices before it.
    private readonly Aligned<double> _joined;
    private readonly Aligned<double> _slopes;
    private readonly double[] _gradient;

    public KernelCombinationBounder(PreparedModel model, Combinations combinations, OptionFeatures features, WorkBudget budget)
        : base(combinations)
    {
        (_kernel, _biases, _features) = (model.Header.Kernel, model.Dual!.Biases, features);
        _terms = new OptionTerms(model, features, budget);
        _base = new BaseTerms(model, features, _terms);
        _termsPerGoal = (double)Goal.MostScores(model.Header) * _terms.Length / _biases.Length;
        (_joined, _slopes) = (new(combinations.Choices * _terms.Length), new(_terms.Length));
        _gradient = new double[model.Header.FeatureCount];
    }

    public override double WorkPerBound => _termsPerGoal * ((WorkPerValue * (_base.Moving > 0 ? ValuesPerLine : 1)) + _base.Moving);

    public override bool IsTight => false;

    private bool IsRadial => _kernel.Kind == KernelKind.Rbf;

    // The operations that one term's value takes: a product, a power or a tanh.
    private int WorkPerValue =>
        _kernel.Kind switch
        {
            KernelKind.Rbf => 1,
            KernelKind.Polynomial => 6,
            KernelKind.Sigmoid => 30,
            var other => throw other.Unhandled(),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Goal goal)
    {
        // The last choice is joined as the terms are summed, which spares each combination a pass.
        bool isLeaf = Depth == Combinations.Choices;
        int next = isLeaf ? Depth - 1 : Depth;
        Span<double> joined = JoinedBefore(next),
            rest = isLeaf ? _terms.PartsOf(next, Chosen[next]) : _terms.MiddlesFrom(next),
            gradient = _gradient.AsSpan(0, _base.Moving);
        gradient.Clear();
        (double bias, double biasSize) = goal.BiasFrom(_biases);
        (double sum, double radius, double slack) =
            (0, 0, /* term: kernel-bias */ (_base.Pad * biasSize) + /* term: kernel-bias-underflow */ Rounding.Tiny);
        foreach ((int score, double weight) in goal.Terms)
        {
            (int start, int end) = (_terms.Starts[score], _terms.Starts[score + 1]);
            (double value, double error) =
                isLeaf && gradient.IsEmpty ? (SumValues(joined, rest, start, end), 0) : SumLines(joined, rest, start, end);
            for (int place = 0; place < gradient.Length; place++)
            {
                gradient[place] += weight * Dot(_slopes.Span, _base.Direction(place), start, end);
            }

            (sum, radius, slack) = (sum + (weight * value), radius + (Math.Abs(weight) * error), slack + _base.Slacks[score]);
        }

        foreach (double slope in gradient)
        {
            radius += Math.Abs(slope);
        }

        double shrunk = /* term: shared-factor */ (0.5 * _base.Shrinkage * sum);
        return Interval.Around(
            sum - shrunk + bias,
            ((radius + Math.Abs(shrunk)) * (1 + /* term: kernel-radius */ (2 * _base.Pad))) + slack
        );
    }

    protected override void Start(FeatureRegion first)
    {
        _features.SetBase(first);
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
        Curve curve = new(_kernel);
        FormSum<TLanes> sum = default;
        for (int term = start; curve.IsRadial && term < end; term += TLanes.Count)
        {
            // exp t lies above its tangent, by at most twice the bend. The weight is in the term already.
            TLanes centre = At(joined, term) * At(rest, term),
                bend = At(reaches, term) * At(reaches, term) * At(growths, term) * TLanes.Broadcast(/* term: exp-bend */ 0.25);
            TLanes.Store(sum.Add(centre, new(TLanes.Broadcast(1) + bend, TLanes.Broadcast(1), bend)), ref slopes[term], 0);
            sum.Error += TLanes.Abs(At(joined, term)) * /* term: factor-spread */ At(spreads, term) * At(growths, term);
        }

        for (int term = start; !curve.IsRadial && term < end; term += TLanes.Count)
        {
            Form<TLanes> line = curve.Tangent(At(joined, term) + At(rest, term), At(reaches, term) + At(spreads, term));
            TLanes spread = /* term: summand-spread */ At(spreads, term);
            line = line with { Error = TLanes.MultiplyAdd(TLanes.Abs(line.Slope), spread, line.Error) };
            TLanes.Store(sum.Add(At(weights, term), line), ref slopes[term], 0);
        }

        return (TLanes.Sum(sum.Value), TLanes.Sum(sum.Error));
    }
}
