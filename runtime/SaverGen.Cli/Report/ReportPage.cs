using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Results;
using SaverGen.Models;

namespace SaverGen.Cli.Report;

/// <summary>The page that <c>verify --report</c> writes. It has no script, and loads nothing.</summary>
internal sealed class ReportPage(VerifySummary summary, Findings findings, string modelName, string dataName, ImageLook? look)
{
    private readonly VerdictTally[] _tallies = summary.Tallies;
    private readonly ModelHeader _header = summary.Verifier.Model.Header;

    private bool IsSweep => _tallies.Length > 1;

    public void Write(Stream stream)
    {
        using StreamWriter writer = Terminal.WriterOn(stream);
        var html = new Html(writer);
        html.Write(
            $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>Robustness of {modelName}</title><style>
            """
        );
        html.Include("report.css");
        html.Write($"</style></head><body><main>");
        WriteIntroduction(html);
        WriteCharts(html);
        WriteCounterexamples(html);
        WriteCounts(html);
        WriteClasses(html);
        html.Write(
            $"""
            <footer class="muted"><p>Model: {_header.Format}; {Names.Of(_header.Kernel)}; {Show.Count(
                _header.ColumnCount,
                "feature"
            )};
            {_header.Labels.Length} classes; hash <code>{summary.Verifier.Model.Hash}</code>.</p>
            <p>{summary.Run.Layout}</p>
            <p>Verified by SaverGen in {SummaryText.Speed(
                summary.Run,
                summary.Verifier,
                summary.Method
            )}.</p></footer></main></body></html>
            """
        );
    }

    private static Split All(VerdictTally tally) => new(tally.Samples, tally.Robust, tally.Refuted);

    private static string RadiusOf(VerdictTally tally) => tally.Region.Radius is double radius ? Show.Number(radius) : "-";

    private void WriteIntroduction(Html html)
    {
        VerdictTally any = _tallies[0];
        html.Write($"<header><h1>Robustness of <bdi>{modelName}</bdi></h1>");
        html.Write($"<p>{Show.Count(any.Samples, "sample")} of <bdi>{dataName}</bdi>, with {summary.Description}.");
        html.Write(
            $"{(summary.HasLabels ? $"The model classifies {SummaryText.Share(any.Correct, any.Samples)} correctly." : "")}</p></header>"
        );
        if (summary.Run.IsPartial)
        {
            html.Write(
                $"""<p class="partial" role="alert">This result is partial: the run was interrupted, """
                    + $"""and only the samples that had finished are counted.</p>"""
            );
        }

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

        html.Write(
            $"{(summary.HasLabels ? "A misclassified sample that is robust is provably vulnerable: nothing in its region sets the label right." : "")}</p>"
        );
    }

    private void WriteChart(Html html, string title, string noun, string proved, Converter<VerdictTally, Split> select)
    {
        Split[] splits = Array.ConvertAll(_tallies, select);
        Split last = splits[^1];
        html.Write($"""<div class="card"><h2>{title}</h2><p class="muted">Of {Show.Count(last.Total, noun)}</p>""");
        if (last.Total == 0)
        {
            html.Write($"""<p class="empty muted">There are none to count.</p>""");
        }
        else if (IsSweep)
        {
            ShareChart.Write(html, Array.ConvertAll(_tallies, tally => tally.Region.Radius!.Value), splits, title);
        }
        else
        {
            html.Write($"""<p class="figure">{Show.Percent(last.Robust, last.Total)} <small>proved {proved}</small></p>""");
            ShareChart.WriteBar(html, last);
            html.Write(
                $"""<p class="muted">{last.ToString()}. The true share is at most {Show.Percent(last.Total - last.Refuted, last.Total)}.</p>"""
            );
        }

        html.Write($"</div>");
    }

    private void WriteCounterexamples(Html html)
    {
        html.Write($"""<section id="counterexamples"><h2>Counterexamples</h2><p class="muted">""");
        if (findings.Examples.Count == 0)
        {
            string why = _tallies[^1].Refuted > 0 ? "The only refuted samples are themselves draws." : "None was found.";
            html.Write(
                $"{why} {(_tallies[^1].Unknown > 0 ? $"Some samples are unknown; {summary.UnknownAdvice}." : "")}</p></section>"
            );
            return;
        }

        html.Write(
            $"{Show.Count(findings.Examples.Count, "refuted sample")}, "
                + $"spread over the classes{(IsSweep ? ", each at the smallest radius that refuted it" : "")}."
        );
        html.Write(
            $"{(look is null ? "" : "In a difference, orange pixels rose and blue ones fell, scaled to the largest change.")}</p>"
        );
        new ExampleGallery(html, _header, look).Write(findings.Examples);
        html.Write($"</section>");
    }

    private void WriteCounts(Html html)
    {
        html.Write(
            $"""<section id="counts"><h2>Counts</h2><div class="card wide"><table><thead><tr>"""
                + $"""<th>Radius</th><th>Robust</th><th>Unknown</th><th>Refuted</th>"""
        );
        if (summary.HasLabels)
        {
            html.Write($"<th>Correct and robust</th><th>Provable robustness</th><th>Upper bound</th><th>Provable vulnerability</th>");
        }

        html.Write($"</tr></thead><tbody>");
        foreach (VerdictTally tally in _tallies)
        {
            html.Write(
                $"""<tr><th scope="row">{RadiusOf(tally)}</th><td>{tally.Robust}</td><td>{tally.Unknown}</td><td>{tally.Refuted}</td>"""
            );
            if (summary.HasLabels)
            {
                html.Write(
                    $"<td>{SummaryText.Share(tally.RobustCorrect, tally.Samples)}</td><td>{SummaryText.Share(tally.RobustCorrect, tally.Correct)}</td>"
                );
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
                + $"""<p class="muted">Samples by their {(summary.HasLabels ? "label in the data" : "predicted label")}, and how many are robust.</p>"""
        );
        html.Write($"""<div class="card wide"><table><thead><tr><th>Class</th><th>Samples</th>""");
        if (summary.HasLabels)
        {
            html.Write($"<th>Correct</th>");
        }

        Array.ForEach(_tallies, tally => html.Write($"""<th class="bars">{(IsSweep ? "At " + RadiusOf(tally) : "Verdicts")}</th>"""));
        html.Write($"</tr></thead><tbody>");
        foreach (int group in Enumerable.Range(0, _header.Labels.Length).OrderBy(NumberOf).Append(_header.Labels.Length))
        {
            if (findings.ByClass[group] is VerdictTally[] tallies)
            {
                WriteClass(html, group < _header.Labels.Length ? _header.Labels[group] : "(not the model's)", tallies);
            }
        }

        html.Write($"</tbody></table></div></section>");
    }

    // LIBSVM lists labels as training met them. Numbers are easier to find in order; words keep the model's.
    private double NumberOf(int label) =>
        Numbers.TryParse(_header.Labels[label], out double number) ? number : double.PositiveInfinity;

    private void WriteClass(Html html, string label, VerdictTally[] tallies)
    {
        html.Write($"""<tr><th scope="row">{label}</th><td>{tallies[0].Samples}</td>""");
        if (summary.HasLabels)
        {
            html.Write($"<td>{tallies[0].Correct}</td>");
        }

        foreach (VerdictTally tally in tallies)
        {
            html.Write($"""<td class="bars"><div>""");
            ShareChart.WriteBar(html, All(tally));
            html.Write($"<span>{tally.Robust}</span></div></td>");
        }

        html.Write($"</tr>");
    }
}
