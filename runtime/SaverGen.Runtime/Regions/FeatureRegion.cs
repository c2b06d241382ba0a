using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Regions;

/// <summary>
/// A region as the SVM sees it: a set of features that holds those of every row in the region. Bounds ask it for ranges and
/// distances, and never for its shape. It lies in the box within <see cref="Radius"/> of <see cref="Centre"/>, so every answer here
/// is the box's, and another shape overrides those that it can tighten.
/// </summary>
/// <remarks>
/// A point is named by its noise, which is a number in [-1, 1] for each symbol: the point is the centre, plus each symbol's noise
/// times its direction, plus an error. See docs/derivations.md, "Regions" and "Projections".
/// </remarks>
internal abstract class FeatureRegion
{
    // Padding with zeros to the widest vector lets the loops run without a tail.
    private const int Padding = 8;

    private readonly Aligned<double> _centre;
    private readonly Aligned<double> _radius;

    protected FeatureRegion(int features) =>
        (FeatureCount, _centre, _radius) = (features, new(features + Padding), new(features + Padding));

    /// <summary>A shape inside another's box, which it shares.</summary>
    protected FeatureRegion(FeatureRegion enclosure) =>
        (FeatureCount, _centre, _radius) = (enclosure.FeatureCount, enclosure._centre, enclosure._radius);

    public int FeatureCount { get; }

    public ReadOnlySpan<double> Centre => WritableCentre;

    public ReadOnlySpan<double> Radius => WritableRadius;

    /// <summary>Whether it fills its box, so that there is no tighter answer to ask for.</summary>
    public bool FillsBox { get; protected init; }

    /// <summary>Whether symbol j moves feature j alone, by its radius, and the error is zero.</summary>
    public bool IsAligned { get; protected init; } = true;

    /// <summary>About how far each symbol moves the features. It is zero only for one that is fixed.</summary>
    public virtual ReadOnlySpan<double> Widths => Radius;

    /// <summary>No noise of the region moves the features by more than the root of this, the error aside.</summary>
    public virtual double LargestSquare => double.PositiveInfinity;

    /// <summary>No point is further from the centre than the root of this. It is infinite where the box's own bound serves.</summary>
    public virtual double LargestSquareWithErrors => LargestSquare;

    /// <summary>
    /// How far each feature can be from the exact linear function of the noise. It is empty if the region is aligned.
    /// </summary>
    public virtual ReadOnlySpan<double> Errors => [];

    /// <summary>The relative error of going between the features and the noise.</summary>
    public virtual double OfSums => 0;

    /// <summary>Exceeds what that loses to underflow.</summary>
    public virtual double Underflow => 0;

    /// <summary>What it costs a budget to go between the features and the noise, in short loops.</summary>
    public double ProjectionWork => IsAligned ? 0 : Widths.Length * ((4.0 * FeatureCount) + (20 * WorkBudget.PerScalar));

    protected Span<double> WritableCentre
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref _centre.Start, FeatureCount);
    }

    protected Span<double> WritableRadius
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref _radius.Start, FeatureCount);
    }

    /// <summary>Whether a model's regions are aligned.</summary>
    public static bool AreAligned(ModelHeader header) => !Zonotope.Suits(header);

    /// <summary>The length of a noise in a model's regions.</summary>
    public static int SymbolCount(ModelHeader header) => AreAligned(header) ? header.FeatureCount : header.ColumnCount;

    /// <summary>
    /// The reach of <c>slopes.x</c>, which is the most that it differs from its value at the centre, given its reach over the box.
    /// </summary>
    public virtual double Reach(ReadOnlySpan<double> slopes, double overBox) => overBox;

    /// <summary>The same for several functions, with each feature's slopes side by side. It narrows the reaches in place.</summary>
    public virtual void NarrowReaches(ReadOnlySpan<double> slopes, Span<double> reaches) { }

    /// <summary>
    /// How far a linear function of the features can be from the one in the noise that <see cref="SlopesInNoise"/> gives.
    /// </summary>
    public virtual double Slack(ReadOnlySpan<double> slopes, double overBox) => 0;

    /// <summary>A symbol's direction, as a factor and a vector. Only a region that is not aligned is asked.</summary>
    public virtual ReadOnlySpan<double> DirectionOf(int symbol, out double factor) =>
        throw new InvalidOperationException("It is aligned.");

    /// <summary>The dot product of two symbols' directions.</summary>
    public virtual double Overlap(int first, int second) => first == second ? Radius[first] * Radius[first] : 0;

    /// <summary>Writes a linear function's slope in each symbol, given its slope in each feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void SlopesInNoise(ReadOnlySpan<double> slopes, Span<double> inNoise)
    {
        ReadOnlySpan<double> radius = Radius;
        for (int j = 0; j < inNoise.Length; j++)
        {
            inNoise[j] = slopes[j] * radius[j];
        }
    }

    /// <summary>Writes how far the features are from the centre at a noise.</summary>
    public virtual void Offset(ReadOnlySpan<double> noise, Span<double> offset) => SlopesInNoise(noise, offset[..noise.Length]);

    /// <summary>
    /// The range of <c>slopes.x</c>, as its value at the centre and its reach, both rounded. The slopes may be padded.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double AtCentre, double Reach) Range(ReadOnlySpan<double> slopes)
    {
        (double atCentre, double overBox) =
            Vector512.IsHardwareAccelerated && slopes.Length >= 2 * WideLanes<double>.Count
                ? RangeOverBox<WideLanes<double>>(slopes)
                : RangeOverBox<PortableLanes<double>>(slopes);
        return (atCentre, FillsBox ? overBox : Math.Min(overBox, Reach(slopes[..FeatureCount], overBox)));
    }

    /// <summary>
    /// <c>sum_j |c_j| + r_j</c>, which no point's sum of magnitudes exceeds. Rounding terms are in proportion to it.
    /// </summary>
    public double Size() => Spans.SumOfMagnitudes(Centre) + Spans.SumOfMagnitudes(Radius);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double AtCentre, double Reach) RangeOverBox<TLanes>(ReadOnlySpan<double> slopes)
        where TLanes : struct, ILanes<TLanes, double>
    {
        ref double a = ref MemoryMarshal.GetReference(slopes),
            c = ref _centre.Start,
            r = ref _radius.Start;

        // Two sets of sums, so that each multiply-add need not wait for the last.
        Sums<TLanes, double> even = default,
            odd = default;
        nint j = 0,
            length = Math.Min(slopes.Length, FeatureCount + Padding);
        for (nint next = TLanes.Count; next <= length - TLanes.Count; j += 2 * TLanes.Count, next += 2 * TLanes.Count)
        {
            even.AddDot(TLanes.Load(ref a, j), TLanes.Load(ref c, j), TLanes.Load(ref r, j));
            odd.AddDot(TLanes.Load(ref a, next), TLanes.Load(ref c, next), TLanes.Load(ref r, next));
        }

        for (; j <= length - TLanes.Count; j += TLanes.Count)
        {
            even.AddDot(TLanes.Load(ref a, j), TLanes.Load(ref c, j), TLanes.Load(ref r, j));
        }

        (double atCentre, double reach) = (TLanes.Sum(even.Argument + odd.Argument), TLanes.Sum(even.Reach + odd.Reach));
        for (; j < length; j++)
        {
            atCentre += Unsafe.Add(ref a, j) * Unsafe.Add(ref c, j);
            reach = BoxReach.Add(reach, Unsafe.Add(ref a, j), Unsafe.Add(ref r, j));
        }

        return (atCentre, reach);
    }
}
