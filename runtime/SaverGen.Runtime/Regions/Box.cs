using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Regions;

/// <summary>
/// A region as the SVM sees it: the features within <see cref="Radius"/> of <see cref="Centre"/>, in exact arithmetic.
/// It holds the features of every row in the region. A point of the region is named by its noise: a number in [-1, 1] for each
/// symbol. The symbols are the features or, if there is a <see cref="Zonotope"/>, the columns. See docs/soundness.md, "Regions".
/// </summary>
internal abstract class Box(int features, Zonotope? zonotope)
{
    // Padding with zeros to the widest vector lets the loops run without a tail.
    private const int Padding = 8;

    private readonly Aligned<double> _centre = new(features + Padding);
    private readonly Aligned<double> _radius = new(features + Padding);

    public int FeatureCount => features;

    public ReadOnlySpan<double> Centre => WritableCentre;

    public ReadOnlySpan<double> Radius => WritableRadius;

    /// <summary>The part of the box that the region really fills, if its columns move several features each.</summary>
    public Zonotope? Zonotope => zonotope;

    /// <summary>How far each symbol moves the features. It is zero for one that is fixed.</summary>
    public ReadOnlySpan<double> Widths => zonotope is null ? Radius : zonotope.Widths;

    /// <summary>What it costs a budget to go between the features and a zonotope's noise, in short loops.</summary>
    public double ProjectionWork => (zonotope?.Widths.Length ?? 0) * ((4.0 * features) + (20 * WorkBudget.PerScalar));

    protected Span<double> WritableCentre
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref _centre.Start, features);
    }

    protected Span<double> WritableRadius
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref _radius.Start, features);
    }

    /// <summary>The length of a noise.</summary>
    public static int SymbolCount(ModelHeader header) => Zonotope.Suits(header) ? header.ColumnCount : header.FeatureCount;

    /// <summary>Adds one feature's share of a linear function's reach, for loops that bound many functions in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes AddReach<TLanes, T>(TLanes reach, TLanes slope, TLanes radius)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T> => TLanes.MultiplyAdd(TLanes.Abs(slope), radius, reach);

    /// <inheritdoc cref="AddReach{TLanes, T}"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> AddReach(Vector256<double> reach, Vector256<double> slope, double radius) =>
        Vector256.MultiplyAddEstimate(Vector256.Abs(slope), Vector256.Create(radius), reach);

    /// <inheritdoc cref="AddReach{TLanes, T}"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddReach(double reach, double slope, double radius) => reach + (Math.Abs(slope) * radius);

    /// <summary>The reach of <c>slopes.x</c>: the most that it differs, within the region, from its value at the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reach(ReadOnlySpan<double> slopes)
    {
        int whole = features & -PortableLanes<double>.Count;
        double overBox = Range<PortableLanes<double>>(slopes[..whole], []).Reach + Reach(slopes[whole..], Radius[whole..]);
        return zonotope is null ? overBox : Math.Min(overBox, zonotope.Reach(slopes, overBox));
    }

    /// <summary>Writes a linear function's slope in each symbol, given its slope in each feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SlopesInNoise(ReadOnlySpan<double> slopes, Span<double> inNoise)
    {
        ReadOnlySpan<double> radius = Radius;
        for (int symbol = 0; symbol < inNoise.Length; symbol++)
        {
            inNoise[symbol] = zonotope?.SlopeIn(symbol, slopes) ?? slopes[symbol] * radius[symbol];
        }
    }

    /// <summary>Writes how far the features are from the centre at a noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offset(ReadOnlySpan<double> noise, Span<double> offset)
    {
        zonotope?.Offset(noise, offset);
        ReadOnlySpan<double> radius = Radius;
        for (int j = 0; zonotope is null && j < noise.Length; j++)
        {
            offset[j] = radius[j] * noise[j];
        }
    }

    /// <summary>The reach of <c>slopes.x</c> over a box with these radii, which may be on the stack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Reach(ReadOnlySpan<double> slopes, ReadOnlySpan<double> radius)
    {
        double reach = 0;
        for (int j = 0; j < radius.Length; j++)
        {
            reach = AddReach(reach, slopes[j], radius[j]);
        }

        return reach;
    }

    /// <summary>
    /// The range of <c>(plus - minus).x</c> over the whole box, as its value at the centre and its reach, both rounded. The weights
    /// are padded with zeros to whole vectors, and <paramref name="minus"/> may be empty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double AtCentre, double Reach) Range<TLanes>(ReadOnlySpan<double> plus, ReadOnlySpan<double> minus)
        where TLanes : struct, ILanes<TLanes, double>
    {
        ref double c = ref _centre.Start,
            r = ref _radius.Start;

        // Four sums, so that each multiply-add need not wait for the last.
        (TLanes Value, TLanes Reach) first = default,
            second = default,
            third = default,
            fourth = default;
        nint j = 0;
        for (; j <= plus.Length - (4 * TLanes.Count); j += 4 * TLanes.Count)
        {
            Add(ref first, j, plus, minus, ref c, ref r);
            Add(ref second, j + TLanes.Count, plus, minus, ref c, ref r);
            Add(ref third, j + (2 * TLanes.Count), plus, minus, ref c, ref r);
            Add(ref fourth, j + (3 * TLanes.Count), plus, minus, ref c, ref r);
        }

        for (; j < plus.Length; j += TLanes.Count)
        {
            Add(ref first, j, plus, minus, ref c, ref r);
        }

        return (
            TLanes.Sum(first.Value + second.Value + (third.Value + fourth.Value)),
            TLanes.Sum(first.Reach + second.Reach + (third.Reach + fourth.Reach))
        );

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(
            ref (TLanes Value, TLanes Reach) sums,
            nint j,
            ReadOnlySpan<double> plus,
            ReadOnlySpan<double> minus,
            ref double c,
            ref double r
        )
        {
            TLanes slope = TLanes.Load(ref MemoryMarshal.GetReference(plus), j);
            if (!minus.IsEmpty)
            {
                slope -= TLanes.Load(ref MemoryMarshal.GetReference(minus), j);
            }

            sums.Value = TLanes.MultiplyAdd(slope, TLanes.Load(ref c, j), sums.Value);
            sums.Reach = AddReach<TLanes, double>(sums.Reach, slope, TLanes.Load(ref r, j));
        }
    }

    /// <summary>
    /// <c>sum_j |c_j| + r_j</c>, which no point's sum of magnitudes exceeds. Rounding terms are in proportion to it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Size<TLanes>()
        where TLanes : struct, ILanes<TLanes, double>
    {
        ref double c = ref _centre.Start,
            r = ref _radius.Start;
        TLanes size = default;
        for (nint j = 0; j < features; j += TLanes.Count)
        {
            size += TLanes.Abs(TLanes.Load(ref c, j)) + TLanes.Load(ref r, j);
        }

        return TLanes.Sum(size);
    }
}
