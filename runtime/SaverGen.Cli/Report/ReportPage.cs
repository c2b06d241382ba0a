using SaverGen.Cli.Data;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>The page that <c>verify --report</c> writes.</summary>
internal sealed class ReportPage(VerifySummary summary, ReportData findings, PageFrame frame, ClipRange? clip, ImagePainter? look)
{
    private const string ChangesMean =
        "Each changes as few columns as a quick search could manage, and was checked with the new values shown. A label's margin "
        + "is its lead over a rival, and a change's effect is what it adds to that margin, given the other changes.";

    private const string ColoursMean = "In a difference, orange pixels rose and blue ones fell, scaled to the largest change.";

    // The table of groups has room for a column for each of so many labels.
    private const int MostLabelsSplit = 4;

    private readonly VerdictTally[] _tallies = summary.Tallies;
    private readonly StatedRegion[] _regions = Array.ConvertAll(summary.Tallies, tally => tally.Region);
    private readonly ModelDescription _model = summary.Verifier.Description;

    private bool IsSweep => _tallies.Length > 1;

    /// <summary>Once <paramref name="overdue"/> is cancelled, the sections that run the model are cut short, and say so.</summary>
    public void Write(Stream stream, CancellationToken overdue) =>
        frame.Write(stream, "Robustness of", summary.Method, html =>
        {
            WriteIntroduction(html);
            WriteCharts(html);
            new RegionSection(html, _model, _regions, clip).Write(
                "A robust sample is proved to keep its label under every change that is allowed here, and nothing more is proved."
            );
            WriteGroups(html);
            WriteCounterexamples(html, overdue);
            WriteImportance(html, overdue);
            WriteCounts(html);
            WriteClasses(html);
        });

    private static VerdictCounts All(VerdictTally tally) => new(tally.Samples, tally.Robust, tally.Refuted);

    private static string RadiusOf(VerdictTally tally) => tally.Region.RadiusText ?? "As above";

    private void WriteIntroduction(Html html)
    {
        VerdictTally any = _tallies[0];
        html.Write($"<p>{Show.Count(any.Samples, "sample")} of <bdi>{frame.DataName}</bdi>, with {summary.Description}.");
        html.Write(
            $"{(summary.HasLabels ? $"The model classifies {SummaryText.Share(any.Correct, any.Samples)} correctly." : "")}</p>"
        );
        html.Write(
            $"""
            <ul class="legend">
            <li><i class="robust"></i><b>Robust:</b> {VerifySummary.RobustMeans}</li>
            <li><i class="unknown"></i><b>Unknown:</b> {VerifySummary.UnknownMeans}</li>
            <li><i class="refuted"></i><b>Refuted:</b> {VerifySummary.RefutedMeans}</li></ul>
            """
        );
    }

    private void WriteCharts(Html html)
    {
        html.Write($"""<section class="charts">""");
        WriteChart(html, "All verdicts", "sample", "robust", All);
        if (summary.HasLabels)
        {
            WriteChart(html, "Provable robustness", "correctly classified sample", "robust", tally =>
                new(tally.Correct, tally.RobustCorrect, tally.RefutedCorrect)
            );
            WriteChart(html, "Provable vulnerability", "misclassified sample", "stuck on a wrong label", tally =>
                new(tally.Wrong, tally.RobustWrong, tally.RefutedWrong)
            );
        }

        html.Write($"""</section><p class="muted">""");
        if (IsSweep)
        {
            html.Write(
                $"The solid line is the share that is proved robust. The dashed line is the upper bound that counterexamples give: "
            );
            html.Write($"at each radius tried, the true share lies between the two.");
        }

        if (summary.HasLabels)
        {
            html.Write($"A misclassified sample that is robust is provably vulnerable: nothing in its region sets the label right.");
        }

        html.Write($"</p>");
    }

    private void WriteChart(Html html, string title, string noun, string proved, Converter<VerdictTally, VerdictCounts> select)
    {
        VerdictCounts[] splits = Array.ConvertAll(_tallies, select);
        VerdictCounts last = splits[^1];
        html.Write($"""<div class="card"><h2>{title}</h2><p class="muted">Of {Show.Count(last.Total, noun)}</p>""");
        if (last.Total == 0)
        {
            html.Write($"""<p class="empty muted">There are none to count.</p>""");
        }
        else if (IsSweep)
        {
            ShareChart.Write(html, _regions, splits, title);
        }
        else
        {
            html.Write($"""<p class="figure">{Show.Percent(last.Robust, last.Total)} <small>proved {proved}</small></p>""");
            ShareChart.WriteBar(html, last);
            string limit =
                last.Unknown == 0 ? "" : $" The true share is at most {Show.Percent(last.Total - last.Refuted, last.Total)}.";
            html.Write($"""<p class="muted">{last.ToString()}.{limit}</p>""");
        }

        html.Write($"</div>");
    }

    private void WriteCounterexamples(Html html, CancellationToken overdue)
    {
        html.Write($"""<section id="counterexamples"><h2>Counterexamples</h2><p class="muted">""");
        if (findings.Examples.Count == 0)
        {
            string why = _tallies[^1].Refuted > 0 ? "The only refuted samples are themselves draws." : "None was found.";
            string? advice = summary.AdviceOn(_tallies[^1]);
            html.Write($"{why} {(advice is null ? "" : $"Some samples are unknown; {advice}.")}</p></section>");
            return;
        }

        html.Write(
            $"{findings.Examples.Count} of {Show.Count(_tallies[^1].Refuted, "refuted sample")}, "
                + $"spread over the classes{(IsSweep ? ", each at the smallest radius that refuted it" : "")}."
        );
        html.Write($"{(look is null ? ChangesMean : ColoursMean)}</p>");
        new ExampleGallery(html, summary.Verifier, findings.Choices, look).Write(findings.Examples, overdue);
        html.Write($"</section>");
    }

    private void WriteImportance(Html html, CancellationToken overdue)
    {
        var tally = new ImportanceTally(_model, _tallies[^1].Region);
        try
        {
            foreach (Sample sample in findings.ForImportance.Samples)
            {
                tally.Add(summary.Verifier.ImportanceOf(sample.Values, tally.Region.Around(sample), overdue));
            }
        }
        catch (OperationCanceledException) when (overdue.IsCancellationRequested)
        {
            html.Write($"""<p class="partial">The columns' importance is left out, because the run was interrupted.</p>""");
            return;
        }

        string which = tally.Samples < _tallies[0].Samples ? $"{tally.Samples} evenly spaced" : "the";
        ImportanceChart.Write(html, tally, IsSweep, $"These are means over {which} samples.", look);
    }

    private void WriteCounts(Html html)
    {
        html.Write(
            $"""<section id="counts"><h2>Counts</h2><div class="card wide"><table><thead><tr>"""
                + $"""<th>{(_regions[0].Radius is null ? "Region" : "Radius")}</th><th>Robust</th><th>Unknown</th><th>Refuted</th>"""
        );
        if (summary.HasLabels)
        {
            html.Write($"<th>Correct and robust</th><th>Provable robustness</th><th>Its upper bound</th>");
            html.Write($"<th>Provable vulnerability</th>");
        }

        html.Write($"</tr></thead><tbody>");
        foreach (VerdictTally tally in _tallies)
        {
            html.Write(
                $"""<tr><th scope="row">{RadiusOf(tally)}</th><td>{tally.Robust}</td><td>{tally.Unknown}</td>"""
                    + $"""<td>{tally.Refuted}</td>"""
            );
            if (summary.HasLabels)
            {
                html.Write($"<td>{SummaryText.Share(tally.RobustCorrect, tally.Samples)}</td>");
                html.Write($"<td>{SummaryText.Share(tally.RobustCorrect, tally.Correct)}</td>");
                html.Write($"<td>{SummaryText.Share(tally.Correct - tally.RefutedCorrect, tally.Correct)}</td>");
                html.Write($"<td>{SummaryText.Share(tally.RobustWrong, tally.Wrong)}</td>");
            }

            html.Write($"</tr>");
        }

        html.Write($"</tbody></table></div></section>");
    }

    private void WriteClasses(Html html)
    {
        html.Write(
            $"""<section id="classes"><h2>By class</h2>"""
                + $"""<p class="muted">Samples by their {(summary.HasLabels ? "label in the data" : "predicted label")}.</p>"""
        );
        IEnumerable<(string, VerdictTally[]?)> classes = Enumerable
            .Range(0, _model.Labels.Count)
            .OrderBy(NumberOf)
            .Select(label => (_model.Labels[label], findings.ByClass[label]));
        BreakdownTable.Write(html, summary, "Class", classes.Append(("(not the model's)", findings.ByClass[^1])), splitBy: []);
        html.Write($"</section>");
    }

    private void WriteGroups(Html html)
    {
        if (findings.ByCategory.Length == 0)
        {
            return;
        }

        // Equal shares of refuted samples can hide that one group stands to gain, and the other to lose.
        string[] labels = !IsSweep && _model.Labels.Count <= MostLabelsSplit ? [.. _model.Labels] : [];
        html.Write(
            $"""<section id="groups"><h2>By group</h2><p class="muted">Samples by their own category in each free column. """
                + $"""A refuted one changes its label somewhere in the whole region, and that column need not be the cause. """
                + $"""{(labels.Length > 0 ? "The refuted are split by the label that they get now, and could lose." : "")}</p>"""
        );
        foreach ((NamedChoice choice, VerdictTally[]?[] tallies) in findings.ByCategory)
        {
            BreakdownTable.Write(html, summary, choice.Name, choice.Options.Zip(tallies), labels);
        }

        html.Write($"</section>");
    }

    // LIBSVM lists labels as training met them. Numbers are easier to find in order; words keep the model's.
    private double NumberOf(int label) =>
        Numbers.TryParse(_model.Labels[label], out double number) ? number : double.PositiveInfinity;
}
