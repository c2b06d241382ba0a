using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using SaverGen.Binding;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen;

/// <summary>How far one column's number may move, either way. The default radius fixes it.</summary>
/// <remarks>In text, JSON and configuration it is <c>10</c>, <c>5%</c> or <c>0.5 scaled</c>, in every culture.</remarks>
[JsonConverter(typeof(TextJsonConverter<ColumnRadius>))]
[TypeConverter(typeof(TextTypeConverter<ColumnRadius>))]
public readonly struct ColumnRadius : IEquatable<ColumnRadius>, IParsable<ColumnRadius>
{
    internal const string Expected = "a radius that is finite and not negative, such as 10, 5% or 0.5 scaled";

    private const string ScaledWord = "scaled";

    // Above this a product's rounding error is itself a double, so a fused multiply-add finds it exactly.
    private const double SmallestExactProduct = 1e-290;

    private readonly double _size;
    private readonly Measure _measure;

    private ColumnRadius(double size, Measure measure, string name)
    {
        Perturbation.RequireRadius(size, name);
        (_size, _measure) = (Math.Abs(size), measure);
    }

    private enum Measure
    {
        Absolute,
        Relative,
        Scaled,
    }

    /// <summary>Not for use. Setting it throws, so that a configuration section is not bound as the default value.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), IgnoreDataMember]
    public bool BindsFromSection
    {
        get => false;
        init => throw SectionGuard.Refusal(nameof(ColumnRadius), $"Give one value: {Expected}.");
    }

    /// <summary>Whether the two have the same size and units.</summary>
    public static bool operator ==(ColumnRadius left, ColumnRadius right) => left.Equals(right);

    /// <summary>Whether the two differ in size or units.</summary>
    public static bool operator !=(ColumnRadius left, ColumnRadius right) => !left.Equals(right);

    /// <summary>A radius in the column's own units.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative or not finite.</exception>
    public static ColumnRadius Absolute(double radius) => new(radius, Measure.Absolute, nameof(radius));

    /// <summary>A share of the cell's own magnitude: 0.02 is two per cent.</summary>
    /// <inheritdoc cref="Absolute" path="/exception"/>
    public static ColumnRadius Relative(double share) => new(share, Measure.Relative, nameof(share));

    /// <summary>A radius in the units that the column's scaler puts out, or in its own if it has no scaler.</summary>
    /// <inheritdoc cref="Absolute" path="/exception"/>
    public static ColumnRadius Scaled(double radius) => new(radius, Measure.Scaled, nameof(radius));

    /// <summary>Reads <c>10</c> as absolute, <c>5%</c> as relative, and <c>0.5 scaled</c> as scaled.</summary>
    /// <exception cref="FormatException">The text is none of these, or its number is negative or not finite.</exception>
    public static ColumnRadius Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return TryParse(text, out ColumnRadius radius)
            ? radius
            : throw new FormatException($"{Quoting.Excerpt(text)} is not {Expected}.");
    }

    /// <summary>Like <see cref="Parse"/>, but false in place of an exception.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out ColumnRadius radius)
    {
        text = text?.Trim() ?? "";
        (Measure measure, string digits) =
            text.EndsWith('%') ? (Measure.Relative, text[..^1].TrimEnd())
            : text.EndsWith(ScaledWord, StringComparison.OrdinalIgnoreCase) ? (Measure.Scaled, text[..^ScaledWord.Length].TrimEnd())
            : (Measure.Absolute, text);
        double size;
        bool isNumber = measure == Measure.Relative ? Percentages.TryParse(digits, out size) : NumberText.TryParse(digits, out size);
        radius = isNumber && size >= 0 ? new(size, measure, nameof(text)) : default;
        return isNumber && size >= 0;
    }

    static ColumnRadius IParsable<ColumnRadius>.Parse(string s, IFormatProvider? provider) => Parse(s);

    static bool IParsable<ColumnRadius>.TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out ColumnRadius result) =>
        TryParse(s, out result);

    /// <summary>The text from which <see cref="Parse"/> gives exactly this radius.</summary>
    public override string ToString() =>
        _measure == Measure.Relative
            ? Percentages.Format(_size) + "%"
            : _size.ToString(CultureInfo.InvariantCulture) + (_measure == Measure.Scaled ? " " + ScaledWord : "");

    /// <inheritdoc/>
    public bool Equals(ColumnRadius other) => _size == other._size && _measure == other._measure;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is ColumnRadius other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_size, _measure);

    internal ColumnRadius Times(double factor) => new(_size * factor, _measure, nameof(factor));

    internal Perturbation ForAllNumbers() =>
        _measure switch
        {
            Measure.Relative => Perturbation.Relative(_size),
            Measure.Scaled => Perturbation.Scaled(_size),
            _ => Perturbation.LInf(_size),
        };

    /// <summary>The radius around a cell, after its size is multiplied by a factor. See docs/derivations.md, "Regions".</summary>
    internal double InRawUnits(double factor, int column, double cell, FeatureMap map, bool outward) =>
        _measure switch
        {
            Measure.Relative => Product(_size * factor, Math.Abs(cell), outward),
            Measure.Scaled => _size * factor * (map.UnitOf(column) ?? 1),
            _ => _size * factor,
        };

    /// <summary>The product of two numbers that are not negative, rounded up or down.</summary>
    private static double Product(double a, double b, bool up)
    {
        if (a == 0 || b == 0)
        {
            return 0;
        }

        // A residue that is NaN steps to the next double either way.
        double product = a * b,
            residue =
                product >= /* term: relative-underflow */ SmallestExactProduct ? Math.FusedMultiplyAdd(a, b, -product) : double.NaN;
        return up ? (residue <= 0 ? product : /* term: relative-up */ Math.BitIncrement(product))
            : residue >= 0 ? product
            : Math.Max(0, /* term: relative-down */ Math.BitDecrement(product));
    }
}
