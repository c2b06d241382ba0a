using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Report;

/// <summary>The verdicts of some samples in one region.</summary>
internal readonly record struct VerdictCounts(long Total, long Robust, long Refuted)
{
    public long Unknown => Total - Robust - Refuted;

    public override string ToString() => $"{Robust} robust, {Unknown} unknown and {Refuted} refuted of {Total}";
}

/// <summary>
/// Verdicts against the radius. The lower line is the share that is proved robust, and the upper one the share that
/// has no counterexample, so the true share lies in the band between them.
/// </summary>
internal static class ShareChart
{
    private const double Width = 340,
        Height = 240,
        Left = 42,
        Right = 326,
        Top = 10,
        Bottom = 200,
        LabelRoom = 36;

    public static void Write(Html html, StatedRegion[] regions, VerdictCounts[] splits, string title)
    {
        double[] radii = Array.ConvertAll(regions, region => region.Radius!.Value);
        double[] x = Array.ConvertAll(radii, radius => Left + ((Right - Left) * ((radius - radii[0]) / (radii[^1] - radii[0]))));
        double[] proved = Array.ConvertAll(splits, split => Y((double)split.Robust / split.Total));
        double[] unrefuted = Array.ConvertAll(splits, split => Y(1 - ((double)split.Refuted / split.Total)));
        string lower = Points(x, proved),
            upper = Points(x, unrefuted);

        html.Write($"""<svg class="chart" viewBox="0 0 {Width} {Height}" role="img" aria-label="{title} against the radius">""");
        html.Write($"""<polygon class="refuted" points="{Left},{Top} {upper} {Right},{Top}"/>""");
        html.Write($"""<polygon class="unknown" points="{upper} {Points([.. x.Reverse()], [.. proved.Reverse()])}"/>""");
        html.Write($"""<polygon class="robust" points="{Left},{Bottom} {lower} {Right},{Bottom}"/>""");
        WriteAxes(html, radii, regions[0].Units, x);
        html.Write($"""<polyline class="lower" points="{lower}"/><polyline class="upper" points="{upper}"/>""");
        for (int i = 0; i < x.Length; i++)
        {
            html.Write(
                $"""<circle cx="{x[i]}" cy="{proved[i]}" r="3.5">"""
                    + $"""<title>At {regions[i].RadiusText!}: {splits[i].ToString()}</title></circle>"""
            );
        }

        html.Write($"</svg>");
    }

    /// <summary>The same three shares for one region, as a bar.</summary>
    public static void WriteBar(Html html, VerdictCounts split)
    {
        html.Write($"""<span class="bar" role="img" title="{split.ToString()}" aria-label="{split.ToString()}">""");
        html.Write(
            $"""<i class="robust" style="flex:{split.Robust}"></i><i class="unknown" style="flex:{split.Unknown}"></i>"""
                + $"""<i class="refuted" style="flex:{split.Refuted}"></i></span>"""
        );
    }

    private static double Y(double share) => Bottom - ((Bottom - Top) * share);

    private static string Points(double[] x, double[] y) =>
        string.Join(' ', x.Zip(y, (across, down) => $"{Show.Rounded(across, 5)},{Show.Rounded(down, 5)}"));

    private static void WriteAxes(Html html, double[] radii, Units units, double[] x)
    {
        for (long percent = 0; percent <= 100; percent += 25)
        {
            double y = Y(percent / 100.0);
            html.Write(
                $"""<line x1="{Left}" x2="{Right}" y1="{y}" y2="{y}"/>"""
                    + $"""<text x="{Left - 6}" y="{y + 4}" text-anchor="end">{percent}%</text>"""
            );
        }

        double labelled = double.NegativeInfinity;
        for (int i = 0; i < x.Length; i++)
        {
            html.Write($"""<line x1="{x[i]}" x2="{x[i]}" y1="{Bottom}" y2="{Bottom + 4}"/>""");
            if (i == x.Length - 1 || (x[i] - labelled >= LabelRoom && x[^1] - x[i] >= LabelRoom))
            {
                labelled = x[i];
                string radius = units == Units.Relative ? Show.Rounded(100 * radii[i], 4) + "%" : Show.Rounded(radii[i], 4);
                html.Write($"""<text x="{x[i]}" y="{Bottom + 17}" text-anchor="middle">{radius}</text>""");
            }
        }

        string title = units switch
        {
            Units.Scaled => "radius, in scaled units",
            Units.Multiples => "multiple of each column's radius",
            _ => "radius",
        };
        html.Write($"""<text x="{(Left + Right) / 2}" y="{Height - 4}" text-anchor="middle">{title}</text>""");
    }
}
