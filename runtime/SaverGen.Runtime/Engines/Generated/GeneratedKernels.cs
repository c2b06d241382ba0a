using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Generated;

/// <summary>A kernel model's straight-line code, which computes every score, or bounds every margin, in one call.</summary>
internal readonly struct GeneratedKernels<TModel>(PreparedModel model) : IStackEngine
    where TModel : struct, IUnrolledKernelModel
{
    // The code takes differences directly, so distances do not cancel.
    private readonly KernelScale _scale = new(model, Precision.Double, model.Header.FeatureCount, cancels: false);

    public static bool IsExact => false;

    public int FeatureCount => default(TModel).FeatureCount;

    public int PairCount => Pairing.PairCount;

    public bool FitsStack => Groups <= StackPath.MostFeatures && PairCount <= SettledSigns.MostMargins;

    private static int Groups => default(TModel).GroupCount;

    private static Pairing Pairing
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Pairing.Of(default(TModel));
    }

    public static Scorer CreateScorer() => new CodeScorer();

    public Bounder CreateBounder() => new CodeBounder(_scale);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Winner(ReadOnlySpan<double> point, in UnanimousWinner unanimous)
    {
        Unsafe.SkipInit(out PerMargin<double> scores);
        Unsafe.SkipInit(out PerFeature<Vector256<double>> kernels);
        default(TModel).Scores(point, kernels[..Groups], scores);
        SettledSigns signs = default;
        for (int first = 0, pair = 0; first < Pairing.Labels; first++)
        {
            for (int second = first + 1; second < Pairing.Labels; second++, pair++)
            {
                bool firstWins = Pairing.FirstWins(Pairing.MarginIn(scores, first, second));
                signs = signs.With(pair, firstWins, !firstWins);
            }
        }

        return Samples.IsWithin(point, default) ? unanimous.Find(PairCount, signs) : -1;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SettledSigns Settle(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, Domain domain, SettledSigns known)
    {
        Unsafe.SkipInit(out PerMargin<Interval> bounds);
        Span<KernelForm> forms = stackalloc KernelForm[Groups];
        Bound(
            _scale,
            centre[..FeatureCount],
            radius[..FeatureCount],
            domain,
            forms,
            stackalloc Vector256<double>[FeatureCount],
            bounds
        );
        for (int pair = 0; pair < PairCount; pair++)
        {
            known = known.With(pair, bounds[pair].Lower > 0, bounds[pair].Upper < 0);
        }

        return known;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Bound(
        KernelScale scale,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        Domain domain,
        Span<KernelForm> forms,
        Span<Vector256<double>> gradient,
        Span<Interval> bounds
    )
    {
        Tolerance tolerance = new(new RoundingTerms(scale, centre, radius));
        if (domain == Domain.Affine)
        {
            default(TModel).AffineBounds(centre, radius, tolerance, forms, gradient, bounds);
        }
        else
        {
            default(TModel).IntervalBounds(centre, radius, tolerance, forms, bounds);
        }
    }

    private sealed class CodeScorer : Scorer
    {
        private readonly double[] _scores = new double[Pairing.ScoreCount];
        private readonly Vector256<double>[] _kernels = new Vector256<double>[Groups];

        public override void SetPoint(ReadOnlySpan<double> point) => default(TModel).Scores(point, _kernels, _scores);

        public override double Score(int score, ReadOnlySpan<double> point) => _scores[score];

        public override Estimate Estimate(int score, ReadOnlySpan<double> point) => Bounds.Estimate.Unknown;

        public override double Resolve(Goal goal, ReadOnlySpan<double> point) => goal.ValueAt(_scores);
    }

    private sealed class CodeBounder(KernelScale scale) : Bounder
    {
        private readonly Vector256<double>[] _gradient = new Vector256<double>[default(TModel).FeatureCount];
        private readonly KernelForm[] _forms = new KernelForm[Groups];
        private readonly Interval[] _affine = new Interval[Pairing.PairCount];
        private readonly Interval[] _intervals = new Interval[Pairing.PairCount];
        private Domain _computed;

        protected override void Start(BoundRequest request) => _computed = Domain.None;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
        {
            FeatureRegion region = request.Region;
            if (goal.Margin is not int pair || !region.FillsBox)
            {
                // The later bounders see only the goal's own terms, but Predict runs this code, in which any kernel can spoil a score.
                request.Open =
                    /* term: other-kernels-unrolled */ scale.MayOverflow(NormOf(region.Centre) + NormOf(region.Radius))
                        ? Domain.None
                        : request.Open;
                return Interval.Everything;
            }

            Interval[] bounds = domain == Domain.Affine ? _affine : _intervals;
            if (!_computed.HasFlag(domain))
            {
                GeneratedKernels<TModel>.Bound(scale, region.Centre, region.Radius, domain, _forms, _gradient, bounds);
                _computed |= domain;
            }

            request.Open &= ~domain;
            return goal.IsReversed ? -bounds[pair] : bounds[pair];
        }

        private static double NormOf(ReadOnlySpan<double> values) => Math.Sqrt(Spans.Dot(values, values)) + Precision.Double.NormFloor;
    }
}
