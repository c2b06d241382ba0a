using SaverGen.Cli.Messages;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>The changes that make a row of a table into a counterexample, by their effect on the margin.</summary>
internal sealed class ChangeTable(
    Html html,
    ModelDescription model,
    NamedChoice[] choices,
    double[] sample,
    SimplifiedCounterexample example
)
{
    private const int ChangesShown = 6;

    // A sample's own number is rounded if it is longer than this, and than the number that replaces it.
    private const int LeastDigits = 6;

    public void Write(int label)
    {
        ColumnChange[] changes = [.. example.Changes];
        html.Write(
            $"""<p class="muted">{Show.Count(changes.Length, "change")} take{(changes.Length == 1 ? "s" : "")} the margin of """
                + $"""<bdi>{model.Labels[label]}</bdi> over <bdi>{example.Rival}</bdi> """
                + $"""from {Show.Rounded(example.MarginBefore)} to {Show.Rounded(example.MarginAfter)}.</p>"""
        );
        html.WriteFolded(changes, ChangesShown, "change", WriteTable);
    }

    private NamedChoice? ChoiceAt(int column) => Array.Find(choices, choice => choice.Columns[0] == column);

    private void WriteTable(IEnumerable<ColumnChange> changes)
    {
        // Categories have no size of change, and can use the room.
        bool hasNumbers = example.Changes.Any(change => ChoiceAt(change.Columns[0]) is null);
        html.Write($"""<table class="changes"><thead><tr><th>Column</th><th>From</th><th>To</th>""");
        if (hasNumbers)
        {
            html.Write($"<th>Change</th>");
        }

        html.Write($"<th>Effect</th></tr></thead><tbody>");
        foreach (ColumnChange change in changes)
        {
            int column = change.Columns[0];
            NamedChoice? choice = ChoiceAt(column);
            html.Write($"""<tr><th scope="row">{choice?.Name ?? model.NameOf(column)}</th>""");
            if (choice is null)
            {
                (double from, double to) = (sample[column], example.Counterexample[column]);
                int digits = Math.Max(LeastDigits, Show.Number(to).Length);
                html.Write($"<td>{Show.Rounded(from, digits)}</td><td>{Show.Number(to)}</td><td>{Show.Signed(to - from)}</td>");
            }
            else
            {
                html.Write($"<td>{choice.TextOf(sample)}</td><td>{choice.TextOf(example.Counterexample)}</td>");
                if (hasNumbers)
                {
                    html.Write($"<td></td>");
                }
            }

            html.Write($"<td>{Show.Signed(change.Effect)}</td></tr>");
        }

        html.Write($"</tbody></table>");
    }
}
