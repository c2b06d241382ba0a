using System.Globalization;
using System.Numerics;

namespace SaverGen.Formats.Tests;

/// <summary>.NET's own parser is correctly rounded on the host that runs the tests, so it is the oracle.</summary>
public class NumberTextTests
{
    [Theory]
    [InlineData("0")]
    [InlineData("-0.0")]
    [InlineData("+.5")]
    [InlineData("5.")]
    [InlineData("2.8e-005")]
    [InlineData("1.0E-4")]
    [InlineData("0e999999999999999999999")]
    [InlineData("1e-999999999999999999999")]
    [InlineData("9007199254740993")]
    [InlineData("9007199254740993.00000000000000000000000000000001")]
    [InlineData("1e23")]
    [InlineData("0.84551240822557006")]
    [InlineData("2.2250738585072011e-308")]
    [InlineData("2.4703282292062327e-324")]
    [InlineData("2.4703282292062328e-324")]
    [InlineData("1.7976931348623158e308")]
    public void Parses_hard_cases(string text) => AssertParses(text);

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("e5")]
    [InlineData("1e")]
    [InlineData("1e-")]
    [InlineData("1e5.0")]
    [InlineData("1.2.3")]
    [InlineData("--1")]
    [InlineData("1,5")]
    [InlineData("0x10")]
    [InlineData("nan")]
    [InlineData("inf")]
    [InlineData("1.#INF")]
    [InlineData("\u0661")]
    [InlineData("1e999999999999999999999")]
    [InlineData("1.7976931348623159e308")]
    public void Refuses_what_is_not_a_finite_decimal(string text) => Assert.False(NumberText.TryParse(text, out _));

    [Fact]
    public void Parses_random_decimals_of_every_length_and_magnitude()
    {
        var random = new Random(1);
        for (int i = 0; i < 200_000; i++)
        {
            string digits = new(random.GetItems<char>("0123456789", random.Next(1, 26)));
            int exponent = i % 2 == 0 ? random.Next(-30, 10) : random.Next(-350, 284);
            AssertParses(FormattableString.Invariant($"{digits.Insert(random.Next(digits.Length + 1), ".")}e{exponent}"));
        }
    }

    [Fact]
    public void Rounds_at_and_beside_the_midpoint_between_doubles()
    {
        var random = new Random(2);
        for (int i = 0; i < 1_500; i++)
        {
            int exponent = i % 10 == 0 ? -1075 : random.Next(-1075, 970);
            BigInteger odd = (2 * (random.NextInt64(1L << 52) + (i % 10 == 0 ? 0 : 1L << 52))) + 1;
            BigInteger midpoint = (exponent < 0 ? odd * BigInteger.Pow(5, -exponent) : odd << exponent) * BigInteger.Pow(10, 100);
            foreach (int step in new[] { -1, 0, 1 })
            {
                AssertParses(FormattableString.Invariant($"{midpoint + step}e{Math.Min(exponent, 0) - 100}"));
            }

            string digits = midpoint.ToString(CultureInfo.InvariantCulture);
            for (int kept = 17; kept <= 21; kept++)
            {
                BigInteger head = BigInteger.Parse(digits[..kept], CultureInfo.InvariantCulture);
                int power = Math.Min(exponent, 0) - 100 + digits.Length - kept;
                AssertParses(FormattableString.Invariant($"{head}e{power}"));
                AssertParses(FormattableString.Invariant($"{head + 1}e{power}"));
            }
        }
    }

    [Theory]
    [InlineData(3.0, "3")]
    [InlineData(-0.0, "-0")]
    [InlineData(0.1, "0.1")]
    [InlineData(-123.456, "-123.456")]
    [InlineData(0.0001, "0.0001")]
    [InlineData(-1.5e-5, "-1.5E-05")]
    [InlineData(1e15, "1E+15")]
    [InlineData(1e23, "1E+23")]
    [InlineData(0.1 + 0.2, "0.30000000000000004")]
    [InlineData(double.Epsilon, "5E-324")]
    [InlineData(double.MaxValue, "1.7976931348623157E+308")]
    public void Formats_alike_in_every_culture(double value, string expected)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NegativeSign, culture.NumberFormat.NumberDecimalSeparator) = ("\u2212", ",");
        CultureInfo.CurrentCulture = culture;
        try
        {
            Assert.Equal(expected, NumberText.Format(value));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Formats_with_the_shortest_digits_that_round_trip()
    {
        var random = new Random(3);
        for (int i = 0; i < 60_000; i++)
        {
            double value = (i % 3) switch
            {
                0 => BitConverter.Int64BitsToDouble(random.NextInt64(1, 0x7FF0_0000_0000_0000)),
                1 => BitConverter.Int64BitsToDouble(random.NextInt64(1, 2L << random.Next(53))),
                _ => Math.Round(random.NextDouble() * 100, random.Next(15)),
            };
            string text = NumberText.Format(value);
            Assert.Equal(value, double.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(DigitCount(value.ToString("R", CultureInfo.InvariantCulture)), DigitCount(text));
        }

        static int DigitCount(string text) => text.Split('E')[0].Replace(".", "").Trim('0').Length;
    }

    [Fact]
    public void Round_trips_every_power_of_two_and_its_neighbours()
    {
        foreach (double power in Enumerable.Range(-1074, 2098).Select(exponent => Math.ScaleB(1, exponent)))
        {
            Assert.All([Math.BitDecrement(power), power, Math.BitIncrement(power)], value =>
                Assert.Equal(value, double.Parse(NumberText.Format(value), CultureInfo.InvariantCulture))
            );
        }
    }

    private static void AssertParses(string text)
    {
        bool parsed = NumberText.TryParse(text, out double value);
        long expected = BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture));
        Assert.True(parsed && BitConverter.DoubleToInt64Bits(value) == expected, text);
    }
}
