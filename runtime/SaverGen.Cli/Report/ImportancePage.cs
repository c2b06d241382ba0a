using SaverGen.Cli.Data;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>The page that <c>importance --report</c> writes.</summary>
internal static class ImportancePage
{
    public static void Write(Stream stream, PageFrame frame, ImportanceSummary summary, ClipRange? clip, ImagePainter? look) =>
        frame.Write(stream, "Column importance in", method: null, html =>
        {
            html.Write($"<p>{summary.Subject} of <bdi>{frame.DataName}</bdi>, with {summary.Description}.</p>");
            foreach (ImportanceTally tally in summary.Tallies)
            {
                ImportanceChart.Write(html, tally, namesRadius: summary.Tallies.Length > 1, basis: "", look);
            }

            StatedRegion[] regions = Array.ConvertAll(summary.Tallies, tally => tally.Region);
            new RegionSection(html, summary.Verifier.Description, regions, clip).Write(
                "A column's importance grows with the room that it has here."
            );
        });
}
