using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>Warns when a radius is unlikely to mean, for each column, what the user takes it to.</summary>
internal static class UnitsCheck
{
    // Columns of one kind, such as a flower's four lengths, differ in spread by much less than this.
    private const double WildRatio = 100;

    /// <summary>For one raw radius on all the <paramref name="moving"/> columns.</summary>
    public static void WarnOfRawRadius(double radius, int[] moving, ModelDescription model, Terminal terminal)
    {
        int[] scaled = Array.FindAll(moving, column => model.UnitOf(column) is not null);
        if (radius == 0 || scaled.Length == 0)
        {
            return;
        }

        double[] units = Array.ConvertAll(scaled, column => model.UnitOf(column)!.Value);
        (double least, double most) = (units.Min(), units.Max());
        if (most >= WildRatio * least)
        {
            (int fine, int coarse) = (scaled[Array.IndexOf(units, least)], scaled[Array.IndexOf(units, most)]);
            terminal.Warn(
                $"a radius of {Show.Number(radius)} is {Show.Rounded(radius / least, 2)} scaled units (such as standard deviations) "
                    + $"of {model.QuotedNameOf(fine)}, "
                    + $"but {Show.Rounded(radius / most, 2)} of {model.QuotedNameOf(coarse)}. "
                    + "To treat the columns alike, add --units scaled, give a percentage such as 2%, or name them in --feature-radii. "
                    + "To keep this radius, add --units raw"
            );
        }
    }

    /// <summary>For radii in scaled units on the <paramref name="moving"/> columns.</summary>
    public static void WarnOfMissingScalers(int[] moving, ModelDescription model, Terminal terminal)
    {
        string[] unscaled =
        [
            .. moving.Where(column => model.UnitOf(column) is null).Select(column => model.NameOf(column)),
        ];
        if (unscaled.Length > 0)
        {
            terminal.Warn(
                $"--units scaled: the model has no scaler{(!model.Preprocesses ? "" : " for " + Show.QuotedList(unscaled))}, "
                    + "so those radii are in the data's own units"
            );
        }
    }
}
