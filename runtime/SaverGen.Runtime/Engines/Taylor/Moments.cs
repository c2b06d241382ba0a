using System.Runtime.CompilerServices;
using SaverGen.Engines.Narrow;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// Sums, over a goal's terms, a weight times each monomial of the term's factors. For an RBF kernel the weight is
/// <c>w K(s, c)</c>, factor 0 is 1, and factor j is <c>unit (s_j - c_j)</c>. For a polynomial the weight is <c>w</c>, factor 0 is the
/// kernel's argument at c, and factor j is <c>unit s_j</c>. Only the features that move have a factor. Where the
/// region is not aligned, each symbol that moves has one instead: the slope of those in its noise, times the unit again for an RBF
/// kernel.
/// </summary>
internal abstract class Moments
{
    /// <summary>The terms are taken this many vectors at a time, whose products stay in registers.</summary>
    protected const int Tile = 8;

    // The loops are short and read two operands for each multiply-add, so they run at this share of a matrix product's speed.
    private const double Slowdown = 1.5;

    // The scalar steps around each coefficient, for each of its factors.
    private const int StepsPerFactor = 3;

    public static double Cost(int terms, int perTerm, int variables, int order)
    {
        double count = Monomials.Count(variables, order);
        return (Slowdown * (terms + (4 * Tile)) * (perTerm + count)) + (StepsPerFactor * WorkBudget.PerScalar * count * order);
    }

    public abstract void Compute(
        Goal goal,
        FeatureRegion region,
        ReadOnlySpan<int> moving,
        double unit,
        int order,
        Span<double> moments
    );
}

/// <inheritdoc/>
internal sealed class Moments<TLanes>(PreparedModel model, TermTable<double> terms) : Moments
    where TLanes : struct, IKernelLanes<TLanes, double>
{
    private readonly int _features = model.Header.FeatureCount;
    private readonly bool _isRadial = model.Header.Kernel.Kind == KernelKind.Rbf;
    private readonly double _coef0 = model.Header.Kernel.Coef0;

    // A tile of each factor, and one more that takes the features that do not move.
    private readonly Aligned<double> _factors =
        new((Math.Max(model.Header.FeatureCount, TaylorTables.MostVariables(model.Header)) + 2) * Tile * TLanes.Count);

    // Where regions are not aligned, a copy of the features' tiles.
    private readonly Aligned<double> _unmixed = new(
        FeatureRegion.AreAligned(model.Header) ? 0 : model.Header.FeatureCount * Tile * TLanes.Count
    );

    // For each number of factors that are still to come, a tile of the weights times those so far.
    private readonly Aligned<double> _products = new((NarrowModels.HighestDegree + 1) * Tile * TLanes.Count);
    private readonly int[] _factorOfFeature = new int[model.Header.FeatureCount];
    private Aligned<double> _sums = new(TaylorTables.MostQuickMonomials * TLanes.Count);

    private static nint TileLength => Tile * TLanes.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Compute(
        Goal goal,
        FeatureRegion region,
        ReadOnlySpan<int> moving,
        double unit,
        int order,
        Span<double> moments
    )
    {
        if (_sums.Span.Length < moments.Length * TLanes.Count)
        {
            _sums = new(moments.Length * TLanes.Count);
        }

        _sums.Span[..(moments.Length * TLanes.Count)].Clear();
        _factorOfFeature.AsSpan().Fill(moving.Length + 1);
        for (int variable = 0; variable < (region.IsAligned ? moving.Length : _features); variable++)
        {
            _factorOfFeature[region.IsAligned ? moving[variable] : variable] = variable + 1;
        }

        foreach ((int score, double weight) in goal.Terms)
        {
            for (int first = 0; first < terms.GroupCount(score); first += Tile)
            {
                LoadTile(score, first, weight, region.Centre, unit, order);
                if (!region.IsAligned)
                {
                    Mix(region, moving, _isRadial ? unit : 1);
                }

                AddProducts(order, moving.Length, 0);
            }
        }

        for (int monomial = 0; monomial < moments.Length; monomial++)
        {
            moments[monomial] = TLanes.Sum(TLanes.Load(ref _sums.Start, monomial * TLanes.Count));
        }
    }

    /// <summary>Writes the factors and the weights. Past the score's last group, that group is repeated with no weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadTile(int score, int first, double ofScore, ReadOnlySpan<double> centre, double unit, int order)
    {
        ReadOnlySpan<int> factorOfFeature = _factorOfFeature.AsSpan(0, centre.Length);
        nint stride = (_features + 1) * TLanes.Count;
        int last = terms.GroupCount(score) - 1;
        ref double weights = ref Unsafe.Add(ref _products.Start, order * TileLength);
        TLanes scale = TLanes.Broadcast(unit);

        // Two groups at once, so that neither waits for its last multiply-add.
        for (int k = 0; k < Tile; k += 2)
        {
            ref double left = ref Unsafe.Add(ref terms.FirstGroup(score), Math.Min(first + k, last) * stride),
                right = ref Unsafe.Add(ref terms.FirstGroup(score), Math.Min(first + k + 1, last) * stride),
                factors = ref Unsafe.Add(ref _factors.Start, k * TLanes.Count);
            TLanes leftSum = default,
                rightSum = default;
            for (int j = 0; j < centre.Length; j++)
            {
                TLanes c = TLanes.Broadcast(centre[j]),
                    a = TLanes.Load(ref left, j * TLanes.Count),
                    b = TLanes.Load(ref right, j * TLanes.Count);
                if (_isRadial)
                {
                    (a, b) = ((a - c) * scale, (b - c) * scale);
                    (leftSum, rightSum) = (TLanes.MultiplyAdd(a, a, leftSum), TLanes.MultiplyAdd(b, b, rightSum));
                }
                else
                {
                    (a, b) = (a * scale, b * scale);
                    (leftSum, rightSum) = (TLanes.MultiplyAdd(a, c, leftSum), TLanes.MultiplyAdd(b, c, rightSum));
                }

                TLanes.Store(a, ref factors, factorOfFeature[j] * TileLength);
                TLanes.Store(b, ref factors, (factorOfFeature[j] * TileLength) + TLanes.Count);
            }

            Finish(leftSum, TLanes.Load(ref left, stride - TLanes.Count), first + k <= last ? ofScore : 0, k, ref weights);
            Finish(rightSum, TLanes.Load(ref right, stride - TLanes.Count), first + k < last ? ofScore : 0, k + 1, ref weights);
        }
    }

    /// <summary>Replaces the features' factors by the symbols'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix(FeatureRegion region, ReadOnlySpan<int> moving, double unit)
    {
        _factors.Span.Slice((int)TileLength, _unmixed.Span.Length).CopyTo(_unmixed.Span);
        for (int variable = 0; variable < moving.Length; variable++)
        {
            ReadOnlySpan<double> slopes = region.DirectionOf(moving[variable], out double reach);
            double scale = reach * unit;
            for (nint at = 0; at < TileLength; at += 4 * TLanes.Count)
            {
                (TLanes a, TLanes b, TLanes c, TLanes d) = (default, default, default, default);
                for (int k = 0; k < slopes.Length; k++)
                {
                    ref double feature = ref Unsafe.Add(ref _unmixed.Start, (k * TileLength) + at);
                    TLanes slope = TLanes.Broadcast(slopes[k] * scale);
                    a = TLanes.MultiplyAdd(slope, TLanes.Load(ref feature, 0), a);
                    b = TLanes.MultiplyAdd(slope, TLanes.Load(ref feature, TLanes.Count), b);
                    c = TLanes.MultiplyAdd(slope, TLanes.Load(ref feature, 2 * TLanes.Count), c);
                    d = TLanes.MultiplyAdd(slope, TLanes.Load(ref feature, 3 * TLanes.Count), d);
                }

                ref double factor = ref Unsafe.Add(ref _factors.Start, ((variable + 1) * TileLength) + at);
                TLanes.Store(a, ref factor, 0);
                TLanes.Store(b, ref factor, TLanes.Count);
                TLanes.Store(c, ref factor, 2 * TLanes.Count);
                TLanes.Store(d, ref factor, 3 * TLanes.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(TLanes sum, TLanes weight, double ofScore, int k, ref double weights)
    {
        weight *= TLanes.Broadcast(ofScore);
        TLanes.Store(_isRadial ? weight * Elementary.Exp(sum * TLanes.Broadcast(-0.5)) : weight, ref weights, k * TLanes.Count);
        TLanes.Store(_isRadial ? TLanes.Broadcast(1) : sum + TLanes.Broadcast(_coef0), ref _factors.Start, k * TLanes.Count);
    }

    /// <summary>
    /// Adds the monomials with this many factors to come, none above the greatest. Returns the position after theirs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private nint AddProducts(int toCome, nint greatest, nint position)
    {
        ref double products = ref Unsafe.Add(ref _products.Start, toCome * TileLength);
        if (toCome <= 2)
        {
            return AddLastProducts(ref products, toCome == 2, greatest, position);
        }

        for (nint factor = 0; factor <= greatest; factor++)
        {
            ref double values = ref Unsafe.Add(ref _factors.Start, factor * TileLength);
            for (nint at = 0; at < TileLength; at += TLanes.Count)
            {
                TLanes.Store(
                    TLanes.Load(ref products, at) * TLanes.Load(ref values, at),
                    ref Unsafe.Subtract(ref products, TileLength),
                    at
                );
            }

            position = AddProducts(toCome - 1, factor, position);
        }

        return position;
    }

    // Nearly all the time is spent here, so the tile is written out to keep it in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private nint AddLastProducts(ref double products, bool hasTwo, nint greatest, nint position)
    {
        ref double factors = ref _factors.Start,
            sums = ref _sums.Start;
        nint width = TLanes.Count;
        for (nint outer = hasTwo ? 0 : greatest; outer <= greatest; outer++)
        {
            TLanes p0 = TLanes.Load(ref products, 0),
                p1 = TLanes.Load(ref products, width),
                p2 = TLanes.Load(ref products, 2 * width),
                p3 = TLanes.Load(ref products, 3 * width),
                p4 = TLanes.Load(ref products, 4 * width),
                p5 = TLanes.Load(ref products, 5 * width),
                p6 = TLanes.Load(ref products, 6 * width),
                p7 = TLanes.Load(ref products, 7 * width);
            if (hasTwo)
            {
                ref double y = ref Unsafe.Add(ref factors, outer * TileLength);
                p0 *= TLanes.Load(ref y, 0);
                p1 *= TLanes.Load(ref y, width);
                p2 *= TLanes.Load(ref y, 2 * width);
                p3 *= TLanes.Load(ref y, 3 * width);
                p4 *= TLanes.Load(ref y, 4 * width);
                p5 *= TLanes.Load(ref y, 5 * width);
                p6 *= TLanes.Load(ref y, 6 * width);
                p7 *= TLanes.Load(ref y, 7 * width);
            }

            for (nint inner = 0; inner <= outer; inner++, position += width)
            {
                ref double y = ref Unsafe.Add(ref factors, inner * TileLength);
                TLanes even = TLanes.MultiplyAdd(p0, TLanes.Load(ref y, 0), TLanes.Load(ref sums, position)),
                    odd = p1 * TLanes.Load(ref y, width);
                even = TLanes.MultiplyAdd(p2, TLanes.Load(ref y, 2 * width), even);
                odd = TLanes.MultiplyAdd(p3, TLanes.Load(ref y, 3 * width), odd);
                even = TLanes.MultiplyAdd(p4, TLanes.Load(ref y, 4 * width), even);
                odd = TLanes.MultiplyAdd(p5, TLanes.Load(ref y, 5 * width), odd);
                even = TLanes.MultiplyAdd(p6, TLanes.Load(ref y, 6 * width), even);
                odd = TLanes.MultiplyAdd(p7, TLanes.Load(ref y, 7 * width), odd);
                TLanes.Store(even + odd, ref sums, position);
            }
        }

        return position;
    }
}
