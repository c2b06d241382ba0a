using System.Globalization;
using System.Text.Json;
using Microsoft.Extensions.Configuration;

namespace SaverGen.Tests.Binding;

public class RegionBindingTests
{
    private static readonly SvmVerifier Credit = SvmVerifier.Load(Repository.PathOf("samples/models/credit.svm"));

    [Fact]
    public void A_radius_prints_and_binds_as_people_write_it()
    {
        (string Text, ColumnRadius Radius)[] cases =
        [
            ("10", ColumnRadius.Absolute(10)),
            ("0", default),
            ("0.25", ColumnRadius.Absolute(0.25)),
            ("5%", ColumnRadius.Relative(0.05)),
            ("7%", ColumnRadius.Relative(0.07)),
            ("0.7%", ColumnRadius.Relative(0.007)),
            ("0%", ColumnRadius.Relative(0)),
            ("1E-298%", ColumnRadius.Relative(1e-300)),
            ("0.5 scaled", ColumnRadius.Scaled(0.5)),
        ];
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        foreach ((string text, ColumnRadius radius) in cases)
        {
            Assert.Equal(text, radius.ToString());
            Assert.Equal(radius, Binders.Section("=" + text).Get<ColumnRadius>());
            Assert.All(Binders.All, options => Assert.Equal($"\"{text}\"", JsonSerializer.Serialize(radius, options)));
            Assert.All(Binders.All, options => Assert.Equal(radius, Binders.RoundTrip(radius, options)));
        }

        Assert.Equal(ColumnRadius.Absolute(2.5), JsonSerializer.Deserialize<ColumnRadius>("25e-1"));
        Assert.Equal(ColumnRadius.Relative(0.5), ColumnRadius.Parse(" 5e1 % "));
        Assert.NotEqual(ColumnRadius.Relative(1), ColumnRadius.Absolute(1));
    }

    [Fact]
    public void Every_radius_comes_back_from_its_text_exactly()
    {
        Random random = new(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            double size = trial % 2 == 0
                ? BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0_0000_0000_0000))
                : random.NextDouble() * Math.Pow(10, random.Next(-12, 18));
            ColumnRadius[] radii = [ColumnRadius.Absolute(size), ColumnRadius.Relative(size), ColumnRadius.Scaled(size)];
            Assert.Equal(radii, radii.Select(radius => ColumnRadius.Parse(radius.ToString())));
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("%")]
    [InlineData("scaled")]
    [InlineData("ten")]
    [InlineData("-1")]
    [InlineData("-1%")]
    [InlineData("1,5")]
    [InlineData("5%%")]
    [InlineData("1e")]
    [InlineData("1e%")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("1e2147483647%")]
    public void Other_text_is_refused(string text)
    {
        Assert.False(ColumnRadius.TryParse(text, out _) || Perturbation.TryParse(text, out _));
        Assert.Throws<InvalidOperationException>(() => Binders.Section("Radius=" + text).Get<Settings>());
        Assert.Throws<InvalidOperationException>(() => Binders.Section("Region=" + text).Get<Settings>());
        Other_JSON_is_refused($"\"{text}\"");
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("{\"Absolute\": 10}")]
    [InlineData("[10]")]
    [InlineData("null")]
    [InlineData("true")]
    [InlineData("-1")]
    public void Other_JSON_is_refused(string json) =>
        Assert.All(Binders.All, options =>
        {
            Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<ColumnRadius>(json, options));
            Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Perturbation>(json, options));
        });

    [Theory]
    [InlineData("Radius:Absolute=10")]
    [InlineData("Optional:Absolute=10")]
    [InlineData("Radius:0=10")]
    [InlineData("Region:Radius=10")]
    [InlineData("Range:Lower=1")]
    public void A_section_in_place_of_a_value_is_refused(string setting) =>
        Assert.IsType<FormatException>(Assert.ThrowsAny<Exception>(() => Binders.Section(setting).Get<Settings>()).GetBaseException());

    [Fact]
    public void Every_kind_of_perturbation_comes_back_as_the_same_region()
    {
        ColumnList columns = Credit.Columns;
        double[] row = [.. columns.Select(column => column.Kind == ColumnKind.Numeric ? 1.0 : 0)];
        string others = string.Concat(Enumerable.Repeat(", 0", columns.Count - 1));
        int[] numbers = [.. columns.Where(column => column.Kind == ColumnKind.Numeric).Select(column => column.Index)];
        (string Text, Perturbation Region)[] cases =
        [
            ("0", default),
            ("0.05", Perturbation.LInf(0.05)),
            ("5%; clip 0:Infinity", Perturbation.Relative(0.05).Clip(0, double.PositiveInfinity)),
            ("0.1 scaled; clip -1:1", Perturbation.Scaled(0.1).Clip(-1, 1)),
            ("radii 7%" + others, Perturbation.ByColumn(columns, (columns[0].Name!, ColumnRadius.Relative(0.07)))),
            ($"frame 1, 1, {columns.Count}; clip 0:1", Perturbation.Frame(1, 1, columns.Count)),
            ("box " + string.Join(", ", row.Select(cell => $"{cell}:{cell}")), Perturbation.Box(row, row)),
            ($"2; free {columns["sex"].Index} of {columns.Count}", Perturbation.LInf(2).Free(columns, "sex")),
            ($"2; free-group {numbers[0]} or none", Perturbation.LInf(2).Group([numbers[0]], free: true, allowsNone: true)),
        ];
        foreach ((string text, Perturbation region) in cases)
        {
            Assert.Equal(text, region.ToString());
            Perturbation[] copies =
            [
                Binders.Section("Region=" + text).Get<Settings>()!.Region,
                .. Binders.All.Select(options => Binders.RoundTrip(region, options)),
            ];
            Assert.All(copies, copy => Assert.Equal(text, copy.ToString()));
            Assert.All(copies, copy => Assert.Equal(Credit.ScoreBounds(row, region), Credit.ScoreBounds(row, copy)));
        }

        Perturbation open = Perturbation.Frame(1, 2, 3).Clip(double.NegativeInfinity, double.PositiveInfinity);
        open = open.Group([1, 2], free: false);
        Assert.Equal("frame 1, 2, 3; clip -Infinity:Infinity; group 1, 2", Perturbation.Parse(open.ToString()).ToString());
        Assert.Equal("1; clip 0:Infinity", Perturbation.Parse("1;clip 0:inf").ToString());
    }

    [Theory]
    [InlineData("1;")]
    [InlineData("clip 0:1")]
    [InlineData("1; clip 1:0")]
    [InlineData("1; clip 0")]
    [InlineData("1; free sex")]
    [InlineData("1; free 5 of 5")]
    [InlineData("1; free 1 of 5; free 1 of 5")]
    [InlineData("radii 1, 2; free 1 of 5")]
    [InlineData("1; group 1")]
    [InlineData("frame 1, 2")]
    [InlineData("frame 1, 2, 99999999999")]
    [InlineData("box 0:NaN")]
    public void A_perturbation_that_cannot_be_made_is_refused(string text) =>
        Assert.Contains("is not a perturbation", Assert.Throws<FormatException>(() => Perturbation.Parse(text)).Message);

    private sealed class Settings
    {
        public ColumnRadius Radius { get; set; }

        public ColumnRadius? Optional { get; set; }

        public Perturbation Region { get; set; }

        public Interval Range { get; set; }
    }
}
