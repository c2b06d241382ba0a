using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using SaverGen.Binding;
using SaverGen.Regions;

namespace SaverGen;

/// <summary>
/// The changes that a sample may undergo: it maps each sample to a region. The default one allows no change.
/// Only numbers move, and only they are clipped: categories, missing cells and unused columns stay as they are,
/// except in the columns that <see cref="Free"/> names.
/// </summary>
/// <remarks>In JSON and configuration it is its text, such as <c>0.05</c> or <c>5%; clip 0:1</c>.</remarks>
[JsonConverter(typeof(TextJsonConverter<Perturbation>))]
[TypeConverter(typeof(TextTypeConverter<Perturbation>))]
public readonly struct Perturbation : IParsable<Perturbation>
{
    private const ulong PositiveInfinity = 0x7FF0_0000_0000_0000,
        NegativeInfinity = 0xFFF0_0000_0000_0000;

    // Each end is stored as its bits XOR those of infinity, so that a default struct, which is all zeros, is unclipped.
    private readonly ulong _clipLow;
    private readonly ulong _clipHigh;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Perturbation(
        double radius,
        RegionShape? shape,
        double clipLow = double.NegativeInfinity,
        double clipHigh = double.PositiveInfinity
    )
    {
        Radius = radius;
        Shape = shape;
        _clipLow = BitConverter.DoubleToUInt64Bits(clipLow) ^ NegativeInfinity;
        _clipHigh = BitConverter.DoubleToUInt64Bits(clipHigh) ^ PositiveInfinity;
    }

    /// <summary>Not for use. Setting it throws, so that a configuration section is not bound as the default value.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), IgnoreDataMember]
    public bool BindsFromSection
    {
        get => false;
        init => throw SectionGuard.Refusal(nameof(Perturbation), "Give one value, such as 0.05 or 5%.");
    }

    /// <summary>The L-infinity radius, or the factor on the shape's radii.</summary>
    internal double Radius { get; }

    /// <summary>Null for the plain L-infinity ball, which therefore allocates nothing.</summary>
    internal RegionShape? Shape { get; }

    /// <summary>The same perturbation, with every free column and group kept as the sample has it.</summary>
    internal Perturbation Pinned => Shape is ChoiceShape choices ? new(Radius, choices.Pinned, ClipLow, ClipHigh) : this;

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
        return new Perturbation(share, RadiiShape.Relative);
    }

    /// <summary>
    /// Every number may move by up to <paramref name="radius"/> of the units that its column's scaler puts out, such as standard
    /// deviations. A column without a scaler keeps its own units.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The radius is negative or not finite.</exception>
    public static Perturbation Scaled(double radius)
    {
        RequireRadius(radius, nameof(radius));
        return new Perturbation(radius, RadiiShape.Scaled);
    }

    /// <summary>Each named column may move by up to its own radius, and the others are fixed.</summary>
    /// <param name="columns">The columns of the model that the perturbation is for.</param>
    /// <param name="radii">The names and their radii.</param>
    /// <exception cref="ArgumentException">A name is unknown or repeated, or its column is categorical.</exception>
    public static Perturbation ByColumn(ColumnList columns, params (string Column, ColumnRadius Radius)[] radii)
    {
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentNullException.ThrowIfNull(radii);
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

    /// <summary>Each column may move by up to its own radius, in the columns' order, times a factor. The radii are copied.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The factor is negative or not finite.</exception>
    public static Perturbation ByPosition(ReadOnlySpan<ColumnRadius> radii, double factor = 1)
    {
        RequireRadius(factor, nameof(factor));
        return PerColumn(radii.ToArray()).WithRadius(factor);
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
        return new Perturbation(0, new FrameShape(thickness, height, width), 0, 1);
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

        return new Perturbation(0, new BoxShape(lower.ToArray(), upper.ToArray()));
    }

    /// <summary>Reads one radius for every number, such as <c>5%</c>, or any other text of <see cref="ToString"/>.</summary>
    /// <exception cref="FormatException">The text is no perturbation.</exception>
    public static Perturbation Parse(string text) => PerturbationText.Parse(text ?? throw new ArgumentNullException(nameof(text)));

    /// <summary>Like <see cref="Parse"/>, but false in place of an exception.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out Perturbation perturbation)
    {
        try
        {
            perturbation = Parse(text ?? "");
            return true;
        }
        catch (FormatException)
        {
            perturbation = default;
            return false;
        }
    }

    static Perturbation IParsable<Perturbation>.Parse(string s, IFormatProvider? provider) => Parse(s);

    static bool IParsable<Perturbation>.TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out Perturbation result) =>
        TryParse(s, out result);

    /// <summary>The text from which <see cref="Parse"/> gives exactly this perturbation.</summary>
    public override string ToString() => PerturbationText.Format(this);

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

        return new Perturbation(Radius, Shape, lower, upper);

        static void Throw(double lower, double upper, string name) =>
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"[{lower}, {upper}] is not a range: its ends must be in order, and hold a finite number."
                ),
                name
            );
    }

    /// <summary>
    /// The same perturbation, with each named column taking any of the model's categories. Where the sample's own cell is unknown or
    /// missing, that cell is one more option. A column that the model does not use may be named, and changes nothing.
    /// </summary>
    /// <param name="columns">The columns of the model that the perturbation is for.</param>
    /// <param name="names">The names of categorical columns.</param>
    /// <exception cref="ArgumentException">A name is unknown or repeated, or its column holds numbers.</exception>
    public Perturbation Free(ColumnList columns, params string[] names)
    {
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentNullException.ThrowIfNull(names);
        int[] positions = new int[names.Length];
        for (int place = 0; place < names.Length; place++)
        {
            positions[place] = columns[names[place]].Index;
        }

        return FreeAt(columns, positions);
    }

    /// <summary>
    /// The same perturbation, with these columns taken as the indicators of one category that was encoded beforehand. In the sample
    /// and throughout the region one of them is 1 and the others are 0. No radius moves them, and no clip range applies to them.
    /// </summary>
    /// <param name="columns">The indicators' positions in a sample, from zero.</param>
    /// <param name="free">Whether the group takes every category. If not, it keeps the sample's.</param>
    /// <param name="allowsNone">
    /// Whether all zeros is a category too, as it is after <c>drop_first</c>, or for a lone indicator.
    /// </param>
    /// <exception cref="ArgumentException">There is no position, or one is negative, repeated or in another group.</exception>
    public Perturbation Group(ReadOnlySpan<int> columns, bool free, bool allowsNone = false)
    {
        if (columns.IsEmpty || columns.ContainsAnyInRange(int.MinValue, -1))
        {
            throw new ArgumentException("A group needs at least one position, and none may be negative.", nameof(columns));
        }

        return columns.Length > 1 || allowsNone
            ? With(null, [new Choice(columns.ToArray(), IsGroup: true, free, allowsNone)])
            : throw new ArgumentException(
                "A lone indicator that is never 0 has no other category: set allowsNone.",
                nameof(allowsNone)
            );
    }

    /// <summary><see cref="Free"/> by position, which also serves columns that have no names.</summary>
    /// <exception cref="ArgumentException">A position is out of range or repeated, or its column holds numbers.</exception>
    public Perturbation FreeAt(ColumnList columns, ReadOnlySpan<int> positions)
    {
        ArgumentNullException.ThrowIfNull(columns);
        List<Choice> choices = [];
        for (int place = 0; place < positions.Length; place++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)positions[place], (uint)columns.Count, nameof(positions));
            ColumnInfo column = columns[positions[place]];
            if (column.Kind == ColumnKind.Numeric)
            {
                throw new ArgumentException(
                    $"The column {column} holds numbers, not categories. Indicators of 0 and 1 can be a group."
                );
            }

            if (positions[..place].Contains(column.Index))
            {
                throw new ArgumentException($"The column {column} is given twice.");
            }

            if (column.Kind == ColumnKind.Categorical)
            {
                choices.Add(new Choice([column.Index], IsGroup: false, IsFree: true, AllowsNone: false));
            }
        }

        return With(columns.Count, [.. choices]);
    }

    /// <summary>A radius for each column, in order. The array is kept, not copied.</summary>
    internal static Perturbation PerColumn(ColumnRadius[] radii) => new(1, new RadiiShape(radii));

    internal Perturbation WithRadius(double radius) => new(radius, Shape, ClipLow, ClipHigh);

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

    internal Perturbation With(long? columnCount, Choice[] choices) =>
        new(Radius, ChoiceShape.Adding(Shape, columnCount, choices), ClipLow, ClipHigh);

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
