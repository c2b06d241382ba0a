using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>The report's counterexamples: pictures for images, and for a table the fewest changes that a search finds.</summary>
internal sealed class ExampleGallery(Html html, SvmVerifier verifier, NamedChoice[] choices, ImagePainter? look)
{
    private const int PixelsListed = 10,
        Digits = 6;

    private readonly ModelDescription _model = verifier.Description;

    public void Write(IReadOnlyList<Example> examples, CancellationToken overdue)
    {
        html.Write($"""<div class="gallery{(look is null ? " rows" : "")}">""");
        if (look is null)
        {
            WriteRows(examples, overdue);
        }
        else
        {
            foreach (Example example in examples)
            {
                WriteImages(example, look);
            }
        }

        html.Write($"</div>");
        if (look is null && overdue.IsCancellationRequested)
        {
            html.Write($"""<p class="partial">Some may be left out, because the run was interrupted.</p>""");
        }
    }

    private void WriteRows(IReadOnlyList<Example> examples, CancellationToken overdue)
    {
        IEnumerable<(Example, SimplifiedCounterexample)> simplestFirst =
            from example in examples
            where !overdue.IsCancellationRequested
            let simple = verifier.Simplify(example.Original, example.Perturbation, example.Changed)
            orderby example.Region.Radius, simple.Changes.Count
            select (example, simple);
        foreach ((Example example, SimplifiedCounterexample simple) in simplestFirst)
        {
            StartCard(example, Winners(simple.Counterexample));
            new ChangeTable(html, _model, choices, example.Original, simple).Write(example.Predicted);
            WriteSample(example.Cells);
            html.Write($"</article>");
        }
    }

    private void WriteSample(Cell[] cells)
    {
        if (cells.Length == 0)
        {
            return;
        }

        html.Write($"""<details><summary>The whole sample</summary><ul class="cells">""");
        for (int column = 0; column < cells.Length; column++)
        {
            if (_model.KindOf(column) != ColumnKind.Unused)
            {
                string text = cells[column].Number is double number ? Show.Number(number) : cells[column].Category ?? "(missing)";
                html.Write($"<li><bdi>{_model.NameOf(column)}</bdi> <b><bdi>{text}</bdi></b></li>");
            }
        }

        html.Write($"</ul></details>");
    }

    private string Winners(double[] row)
    {
        int[] winners = verifier.Winners(row);
        return (winners.Length > 1 ? "a draw of " : "") + string.Join(" and ", winners.Select(label => _model.Labels[label]));
    }

    private void StartCard(Example example, string becomes)
    {
        string predicted = _model.Labels[example.Predicted];
        html.Write($"""<article class="card example"><h3><bdi>{predicted}</bdi> &rarr; <bdi>{becomes}</bdi></h3>""");
        html.Write(
            $"""<p class="muted">Sample {example.Index}{(example.Region.RadiusText is string radius ? ", radius " + radius : "")}"""
                + $"""{(example.Label is null || example.Label == predicted ? "" : $", labelled {example.Label} in the data")}</p>"""
        );
    }

    private void WriteImages(Example example, ImagePainter images)
    {
        string becomes = Winners(example.Changed);
        (string original, string changed, string difference) = images.Draw(example);
        StartCard(example, becomes);
        html.Write($"""<div class="pictures">""");
        WritePicture(original, "original", $"The sample, classified as {_model.Labels[example.Predicted]}");
        WritePicture(changed, "adversarial", $"The counterexample, classified as {becomes}");
        WritePicture(difference, "difference", "The change in each pixel");
        html.Write($"</div><details><summary>Changed values</summary>");
        WriteLargestChanges(example);
        html.Write($"</details></article>");
    }

    private void WritePicture(string address, string caption, string description) =>
        html.Write($"""<figure><img src="{address}" alt="{description}"><figcaption>{caption}</figcaption></figure>""");

    private void WriteLargestChanges(Example example)
    {
        double Change(int column) => example.Changed[column] - example.Original[column];
        int[] changed = [.. Enumerable.Range(0, _model.ColumnCount).Where(column => Math.Abs(Change(column)) > 0)];

        // Most changes equal the radius up to rounding, which must not shuffle the columns.
        IEnumerable<int> largest = changed.OrderByDescending(column => (float)Math.Abs(Change(column))).Take(PixelsListed);
        html.Write($"<table><thead><tr><th>Pixel</th><th>From</th><th>To</th><th>Change</th></tr></thead><tbody>");
        foreach (int column in largest)
        {
            html.Write(
                $"""<tr><th scope="row">{_model.NameOf(column)}</th>"""
                    + $"""<td>{Show.Rounded(example.Original[column], Digits)}</td>"""
            );
            html.Write($"<td>{Show.Rounded(example.Changed[column], Digits)}</td>");
            html.Write($"<td>{Show.Signed(Change(column))}</td></tr>");
        }

        html.Write($"</tbody></table>");
        if (changed.Length > PixelsListed)
        {
            html.Write($"""<p class="muted">The largest {PixelsListed} of {changed.Length} changes.</p>""");
        }
    }
}
