using SaverGen.Cli.Messages;
using SaverGen.Cli.Results;
using SaverGen.Models;

namespace SaverGen.Cli.Report;

/// <summary>The report's counterexamples: pictures for images, and the changed columns for any model.</summary>
internal sealed class ExampleGallery(Html html, ModelHeader header, ImageLook? look)
{
    private const int ColumnsListed = 10,
        Digits = 6;

    public void Write(IReadOnlyList<Example> examples)
    {
        html.Write($"""<div class="gallery">""");
        foreach (Example example in examples)
        {
            string becomes =
                (example.Becomes.Length > 1 ? "a draw of " : "")
                + string.Join(" and ", example.Becomes.Select(label => header.Labels[label]));
            html.Write(
                $"""<article class="card example"><h3><bdi>{header.Labels[example.Predicted]}</bdi> &rarr; <bdi>{becomes}</bdi></h3>"""
            );
            html.Write(
                $"""<p class="muted">Sample {example.Index}"""
                    + $"""{(example.Region.Radius is double radius ? ", radius " + Show.Number(radius) : "")}{WrongLabel(example)}</p>"""
            );
            if (look is null)
            {
                WriteChanges(example);
            }
            else
            {
                WritePictures(example, look, becomes);
                html.Write($"<details><summary>Changed values</summary>");
                WriteChanges(example);
                html.Write($"</details>");
            }

            html.Write($"</article>");
        }

        html.Write($"</div>");
    }

    private string WrongLabel(Example example) =>
        example.Label is null || example.Label == header.Labels[example.Predicted] ? "" : $", labelled {example.Label}";

    private void WritePictures(Example example, ImageLook images, string becomes)
    {
        (string original, string changed, string difference) = images.Draw(example);
        html.Write($"""<div class="pictures">""");
        WritePicture(original, "original", $"The sample, classified as {header.Labels[example.Predicted]}");
        WritePicture(changed, "adversarial", $"The counterexample, classified as {becomes}");
        WritePicture(difference, "difference", "The change in each pixel");
        html.Write($"</div>");
    }

    private void WritePicture(string address, string caption, string description) =>
        html.Write($"""<figure><img src="{address}" alt="{description}"><figcaption>{caption}</figcaption></figure>""");

    private void WriteChanges(Example example)
    {
        double Change(int column) => example.Changed[column] - example.Original[column];
        int[] changed = [.. Enumerable.Range(0, header.ColumnCount).Where(column => Change(column) != 0)];

        // Most changes equal the radius up to rounding, which must not shuffle the columns.
        IEnumerable<int> largest = changed.OrderByDescending(column => (float)Math.Abs(Change(column))).Take(ColumnsListed);
        html.Write($"<table><thead><tr><th>Feature</th><th>From</th><th>To</th><th>Change</th></tr></thead><tbody>");
        foreach (int column in largest)
        {
            html.Write(
                $"""<tr><th scope="row">{ColumnName.Of(header, column)}</th><td>{Show.Rounded(example.Original[column], Digits)}</td>"""
            );
            html.Write($"<td>{Show.Rounded(example.Changed[column], Digits)}</td>");
            html.Write($"<td>{(Change(column) > 0 ? "+" : "")}{Show.Rounded(Change(column))}</td></tr>");
        }

        html.Write($"</tbody></table>");
        if (changed.Length > ColumnsListed)
        {
            html.Write($"""<p class="muted">The largest {ColumnsListed} of {changed.Length} changes.</p>""");
        }
    }
}
