using System.Globalization;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>Shares as percentages, by moving the decimal point. Multiplying would round, and make 7% differ from 0.07.</summary>
internal static class Percentages
{
    // A decimal holds all the digits of any share between these.
    private const double SmallestPlain = 1e-9,
        LargestPlain = 1e15;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The digits, without the sign.</summary>
    public static string Format(double share)
    {
        string digits = share.ToString(Invariant);
        return share is 0 or (> SmallestPlain and < LargestPlain)
            ? (decimal.Parse(digits, NumberStyles.Float, Invariant) * 100).ToString("0." + new string('#', 28), Invariant)
            : Shift(digits, 2);
    }

    public static bool TryParse(string digits, out double share) =>
        NumberText.TryParse(Shift(digits, -2), out share);

    private static string Shift(string number, int places) =>
        number.Split('e', 'E') switch
        {
            [string whole] => string.Create(Invariant, $"{whole}E{places}"),
            [string mantissa, string power] when int.TryParse(power, NumberStyles.AllowLeadingSign, Invariant, out int exponent) =>
                string.Create(Invariant, $"{mantissa}E{(long)exponent + places}"),
            _ => "",
        };
}
