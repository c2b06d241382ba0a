using SaverGen.Cli.Messages;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>The verdicts of several groups of samples, such as the classes: a row for each group, and a bar for each region.</summary>
internal static class BreakdownTable
{
    /// <summary>A group that has no samples has no tallies, and gets no row.</summary>
    /// <param name="html">The page.</param>
    /// <param name="summary">The whole run.</param>
    /// <param name="heading">What the groups are.</param>
    /// <param name="groups">Each group's name, and its tally for each region.</param>
    /// <param name="splitBy">The model's labels, to split the refuted samples of a single region by, or none.</param>
    public static void Write(
        Html html,
        VerifySummary summary,
        string heading,
        IEnumerable<(string, VerdictTally[]?)> groups,
        string[] splitBy
    )
    {
        bool isSweep = summary.Tallies.Length > 1;
        html.Write($"""<div class="card wide"><table class="breakdown"><thead><tr><th><b>{heading}</b></th><th>Samples</th>""");
        if (summary.HasLabels)
        {
            html.Write($"<th>Correct</th>");
        }

        if (!isSweep)
        {
            html.Write($"<th>Robust</th><th>Unknown</th><th>Refuted</th>");
            Array.ForEach(splitBy, label => html.Write($"<th>from <bdi>{label}</bdi></th>"));
        }

        foreach (VerdictTally tally in summary.Tallies)
        {
            html.Write($"""<th class="bars">{(isSweep ? "Robust at " + tally.Region.RadiusText : "Share that is robust")}</th>""");
        }

        html.Write($"</tr></thead><tbody>");
        foreach ((string name, VerdictTally[]? tallies) in groups)
        {
            if (tallies is not null)
            {
                WriteRow(html, name, tallies, summary.HasLabels, splitBy.Length);
            }
        }

        html.Write($"</tbody></table></div>");
    }

    private static void WriteRow(Html html, string name, VerdictTally[] tallies, bool hasLabels, int splits)
    {
        html.Write($"""<tr><th scope="row">{name}</th><td>{tallies[0].Samples}</td>""");
        if (hasLabels)
        {
            html.Write($"<td>{tallies[0].Correct}</td>");
        }

        if (tallies is [VerdictTally only])
        {
            html.Write($"<td>{only.Robust}</td><td>{only.Unknown}</td><td>{only.Refuted}</td>");
            for (int label = 0; label < splits; label++)
            {
                html.Write($"""<td class="muted">{only.RefutedFrom(label)}</td>""");
            }
        }

        foreach (VerdictTally tally in tallies)
        {
            html.Write($"""<td class="bars"><div>""");
            ShareChart.WriteBar(html, new(tally.Samples, tally.Robust, tally.Refuted));
            html.Write($"<span>{Show.Percent(tally.Robust, tally.Samples)}</span></div></td>");
        }

        html.Write($"</tr>");
    }
}
