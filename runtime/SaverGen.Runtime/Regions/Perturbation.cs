using System.Runtime.CompilerServices;
using SaverGen.Regions;

namespace SaverGen;

/// <summary>
/// The changes that a sample may undergo: it maps each sample to a region. The default one allows no change.
/// Only numbers move, and only they are clipped: categories, missing cells and unused columns stay as they are.
/// </summary>
public readonly struct Perturbation
{
    private const ulong PositiveInfinity = 0x7FF0_0000_0000_0000,
        NegativeInfinity = 0xFFF0_0000_0000_0000;

    // Each end is stored as its bits XOR those of infinity, so that a default struct, which is all zeros, is unclipped.
    private readonly ulong _clipLow;
    private readonly ulong _clipHigh;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Perturbation(
        double radius,
        Allowance? allowance,
        double clipLow = double.NegativeInfinity,
        double clipHigh = double.PositiveInfinity
    )
    {
        Radius = radius;
        Allowance = allowance;
        _clipLow = BitConverter.DoubleToUInt64Bits(clipLow) ^ NegativeInfinity;
        _clipHigh = BitConverter.DoubleToUInt64Bits(clipHigh) ^ PositiveInfinity;
    }

    /// <summary>The L-infinity radius, or the factor on the allowance's radii.</summary>
    internal double Radius { get; }

    /// <summary>Null for the plain L-infinity ball, which therefore allocates nothing.</summary>
    internal Allowance? Allowance { get; }

    internal double ClipLow
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => BitConverter.UInt64BitsToDouble(_clipLow ^ NegativeInfinity);
    }

    internal double ClipHigh
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => BitConverter.UInt64BitsToDouble(_clipHigh ^ PositiveInfinity);
    }

    /// <summary>Every feature may move by up to <paramref name="radius"/>, either way.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The radius is negative or not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Perturbation LInf(double radius)
    {
        RequireRadius(radius, nameof(radius));
        return new Perturbation(radius, null);
    }

    /// <summary>Each feature may move by up to its own radius, either way. A radius of zero fixes its feature.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A radius is negative or not finite.</exception>
    public static Perturbation LInf(ReadOnlySpan<double> radii)
    {
        ColumnRadius[] own = new ColumnRadius[radii.Length];
        for (int j = 0; j < own.Length; j++)
        {
            RequireRadius(radii[j], nameof(radii));
            own[j] = ColumnRadius.Absolute(radii[j]);
        }

        return PerColumn(own);
    }

    /// <summary>Every number may move by up to a share of its own magnitude, either way: 0.02 is two per cent.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The share is negative or not finite.</exception>
    public static Perturbation Relative(double share)
    {
        RequireRadius(share, nameof(share));
        return new Perturbation(share, RadiiAllowance.Relative);
    }

    /// <summary>
    /// Every number may move by up to <paramref name="radius"/> of the units that its column's scaler puts out, such as standard
    /// deviations. A column without a scaler keeps its own units.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The radius is negative or not finite.</exception>
    public static Perturbation Scaled(double radius)
    {
        RequireRadius(radius, nameof(radius));
        return new Perturbation(radius, RadiiAllowance.Scaled);
    }

    /// <summary>Each named column may move by up to its own radius, and the others are fixed.</summary>
    /// <param name="columns">The columns of the model that the perturbation is for.</param>
    /// <param name="radii">The names and their radii.</param>
    /// <exception cref="ArgumentException">A name is unknown or repeated, or its column is categorical.</exception>
    public static Perturbation ByColumn(ColumnList columns, params ReadOnlySpan<(string Column, ColumnRadius Radius)> radii)
    {
        ArgumentNullException.ThrowIfNull(columns);
        ColumnRadius?[] own = new ColumnRadius?[columns.Count];
        foreach ((string name, ColumnRadius radius) in radii)
        {
            ColumnInfo column = columns[name];
            own[column.Index] =
                column.Kind == ColumnKind.Categorical
                    ? throw new ArgumentException($"The column {column} holds categories, which have no radius.", nameof(radii))
                : own[column.Index] is not null ? throw new ArgumentException($"The column {column} is given twice.", nameof(radii))
                : radius;
        }

        return PerColumn(Array.ConvertAll(own, radius => radius ?? default));
    }

    /// <summary>
    /// The outer <paramref name="thickness"/> rows and columns of a row-major image may take any value in the clip
    /// range, which is [0, 1] unless <see cref="Clip"/> sets another. The other pixels are fixed.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The thickness is negative, or a side is not positive.</exception>
    public static Perturbation Frame(int thickness, int height, int width)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(thickness);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        return new Perturbation(0, new FrameAllowance(thickness, height, width), 0, 1);
    }

    /// <summary>
    /// Each number may take any value between its bounds, whatever the sample, which need not lie inside. A category's bounds must
    /// hold its own position and no other. Those of a missing cell or an unused column are ignored.
    /// </summary>
    /// <exception cref="ArgumentException">The lengths differ, or a feature's bounds are out of order or not finite.</exception>
    public static Perturbation Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        if (lower.Length != upper.Length)
        {
            throw new ArgumentException($"The box has {lower.Length} lower bounds and {upper.Length} upper bounds.", nameof(upper));
        }

        for (int j = 0; j < lower.Length; j++)
        {
            RequireRange(lower[j], upper[j], nameof(lower));
        }

        return new Perturbation(0, new BoxAllowance(lower.ToArray(), upper.ToArray()));
    }

    /// <summary>
    /// The same perturbation, with every number kept in a range, whose ends may be infinite. A sample outside it is an error.
    /// </summary>
    /// <exception cref="ArgumentException">The ends are out of order or NaN, or the range holds no finite number.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Perturbation Clip(double lower, double upper)
    {
        if (!(lower <= upper && lower <= double.MaxValue && upper >= double.MinValue))
        {
            Throw(lower, upper, nameof(lower));
        }

        return new Perturbation(Radius, Allowance, lower, upper);

        static void Throw(double lower, double upper, string name) =>
            throw new ArgumentException(
                FormattableString.Invariant($"[{lower}, {upper}] is not a range: its ends must be in order, and hold a finite number."),
                name
            );
    }

    /// <summary>A radius for each column, in order. The array is kept, not copied.</summary>
    internal static Perturbation PerColumn(ColumnRadius[] radii) => new(1, new RadiiAllowance(radii));

    internal Perturbation WithRadius(double radius) => new(radius, Allowance, ClipLow, ClipHigh);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void RequireRadius(double radius, string name)
    {
        if (radius is not (>= 0 and <= double.MaxValue))
        {
            Throw(radius, name);
        }

        static void Throw(double radius, string name) =>
            throw new ArgumentOutOfRangeException(name, radius, "A radius must be finite and not negative.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RequireRange(double lower, double upper, string name)
    {
        if (!(lower <= upper && double.IsFinite(lower) && double.IsFinite(upper)))
        {
            Throw(lower, upper, name);
        }

        static void Throw(double lower, double upper, string name) =>
            throw new ArgumentException(
                FormattableString.Invariant($"[{lower}, {upper}] is not a range: its ends must be finite and in order."),
                name
            );
    }
}
