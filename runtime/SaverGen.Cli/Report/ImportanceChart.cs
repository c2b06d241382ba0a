using SaverGen.Cli.Messages;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>The section that ranks the columns: a bar for each, and for images a picture.</summary>
internal static class ImportanceChart
{
    private const int BarsShown = 15;

    /// <param name="html">The page.</param>
    /// <param name="tally">The importances.</param>
    /// <param name="namesRadius">Whether the page has other radii.</param>
    /// <param name="basis">A sentence that says which samples were averaged, unless the page has said so.</param>
    /// <param name="look">How to draw a sample, if it is an image.</param>
    public static void Write(Html html, ImportanceTally tally, bool namesRadius, string basis, ImagePainter? look)
    {
        ColumnImportance[] all = tally.Ranked(),
            ranked = Array.FindAll(all, column => !column.IsFixed);
        html.Write(
            $"""<section class="importance"><h2>Importance{(namesRadius ? " at radius " + tally.Region.RadiusText : "")}</h2>"""
        );
        double largest = all.Max(column => column.Mean);
        if (largest is 0 or double.PositiveInfinity)
        {
            string cause = largest == 0 ? "No column moves the margin" : "The margin overflows";
            html.Write($"""<p class="muted">{cause} in this region.</p></section>""");
            return;
        }

        html.Write(
            $"""<p class="muted">A column's importance is {ImportanceSummary.ImportanceMeans}, within the region. """
                + $"""{basis} {(ranked.Length < all.Length ? "Fixed columns are left out, though they may matter more." : "")}</p>"""
        );
        html.Write($"""<div class="card wide ranking">""");
        if (look?.Shape.Pixels == all.Length)
        {
            string picture = look.DrawShades([.. all.OrderBy(column => column.Column).Select(column => column.Mean / largest)]);
            html.Write($"""<figure><img src="{picture}" alt="Each pixel's importance">""");
            html.Write($"<figcaption>Darker matters more</figcaption></figure>");
        }

        html.Write($"<div>");
        html.WriteFolded(ranked, BarsShown, "column", columns => WriteBars(html, columns, largest));
        html.Write($"</div></div></section>");
    }

    private static void WriteBars(Html html, IEnumerable<ColumnImportance> columns, double largest)
    {
        html.Write($"<table><thead><tr><th>Column</th><th></th><th>Importance</th><th>Share</th></tr></thead><tbody>");
        foreach (ColumnImportance column in columns)
        {
            html.Write(
                $"""<tr><th scope="row">{column.Name}</th>"""
                    + $"""<td><i class="amount" style="width:{100 * (column.Mean / largest)}%"></i></td>"""
                    + $"""<td>{Show.Rounded(column.Mean)}</td><td>{Show.Percent(column.Share)}</td></tr>"""
            );
        }

        html.Write($"</tbody></table>");
    }
}
