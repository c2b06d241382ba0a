using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>States the region column by column: how far each number moves, which columns are free, and what stays fixed.</summary>
/// <param name="html">The page.</param>
/// <param name="model">The model.</param>
/// <param name="regions">The regions, smallest first.</param>
/// <param name="clip">The range that their numbers keep to.</param>
internal sealed class RegionSection(Html html, ModelDescription model, StatedRegion[] regions, ClipRange? clip)
{
    private const int Digits = 6;

    // A longer list folds away, and one beyond the second number is cut.
    private const int ItemsShown = 45,
        MostItems = 1000;

    private readonly NamedChoice[] _choices = NamedChoice.Of(model, regions[0].Choices);

    private readonly bool _hasTolerances = regions[0].HasRadii;

    public void Write(string introduction)
    {
        HashSet<int> chosen = [.. _choices.SelectMany(choice => choice.Columns)];
        ILookup<ColumnKind, int> columns = Enumerable
            .Range(0, model.ColumnCount)
            .Where(column => !chosen.Contains(column))
            .ToLookup(column => model.KindOf(column));
        ILookup<bool, int> moves = columns[ColumnKind.Numeric]
            .ToLookup(column => !_hasTolerances || regions[^1].ToleranceOf(column)?.Size > 0);
        html.Write($"""<section id="region"><h2>The region</h2><p class="muted">{introduction}</p><dl class="card wide region">""");
        WriteFree();
        WriteNumbers([.. moves[true]]);
        WriteNames(
            "Fixed",
            [
                .. _choices.Where(choice => !choice.IsFree).Select(choice => choice.Name),
                .. moves[false].Concat(columns[ColumnKind.Categorical]).Order().Select(NameOf),
            ]
        );
        WriteNames("Not used by the model", [.. columns[ColumnKind.Unused].Select(NameOf)]);
        html.Write($"</dl></section>");
    }

    private string NameOf(int column) => model.NameOf(column);

    private string ToleranceOf(int column)
    {
        (double size, Units units) = regions[^1].ToleranceOf(column)!.Value;
        double factor = units switch
        {
            Units.Relative => 100,
            Units.Scaled => model.UnitOf(column) ?? 1,
            _ => 1,
        };

        // Rounding up would claim more than was proved, but the product's own rounding must not turn 29% into 28.9999%.
        string shown = Show.RoundedDown(Show.Round(size * factor, StatedRadius.ProductDigits), Digits);
        return $"±{shown}{(units == Units.Relative ? "%" : "")}";
    }

    private void WriteFree()
    {
        NamedChoice[] free = Array.FindAll(_choices, choice => choice.IsFree);
        if (free.Length == 0)
        {
            return;
        }

        html.Write($"<dt>Free</dt><dd>");
        foreach (NamedChoice choice in free)
        {
            html.Write($"<div><b><bdi>{choice.Name}</bdi></b> is any of");
            WriteList("names", choice.Categories, category => html.Write($"<li>{category}</li>"));
            html.Write($"</div>");
        }

        double combinations = free.Aggregate(1.0, (count, choice) => count * choice.Categories.Length);
        bool takesOthers = free.Select(choice => model.Columns[choice.Columns[0]])
            .Any(column => column.Kind == ColumnKind.Categorical && (column.AllowsUnknown || column.AllowsMissing));
        html.Write(
            $"""<p class="muted">{(free.Length > 1 ? $"All {Show.Number(combinations)} combinations are covered. " : "")}"""
                + $"""{(takesOthers ? "An unknown or missing category is covered only where it is the sample's own." : "")}</p></dd>"""
        );
    }

    private void WriteNumbers(int[] columns)
    {
        if (columns.Length == 0)
        {
            return;
        }

        html.Write($"<dt>Numbers{(regions.Length > 1 ? ", at radius " + regions[^1].RadiusText : "")}</dt><dd>");
        if (!_hasTolerances)
        {
            html.Write($"<p>With {regions[0].Description}.</p>");
        }
        else if (columns.Length == model.ColumnCount && columns.Length > 1 && columns.DistinctBy(ToleranceOf).Count() == 1)
        {
            html.Write($"<p>Each of the {columns.Length} columns <b>{ToleranceOf(columns[0])}</b></p>");
        }
        else
        {
            WriteList("tolerances", columns, j => html.Write($"<li><bdi>{NameOf(j)}</bdi> <b>{ToleranceOf(j)}</b></li>"));
        }

        html.Write($"""<p class="muted">{string.Join(' ', Notes(columns))}</p></dd>""");
    }

    private IEnumerable<string> Notes(int[] columns)
    {
        if (_hasTolerances)
        {
            int shares = columns.Count(column => regions[0].ToleranceOf(column)?.Units == Units.Relative);
            yield return shares == 0 ? "All may move at once, each in its own units."
                : shares == columns.Length ? "All may move at once, each by a share of its value."
                : "All may move at once, each in its own units or by a share of its value.";
            yield return clip is null ? "Nothing is clipped." : $"Each stays within {clip}.";
        }

        if (regions.Length > 1)
        {
            yield return "At the smaller radii, the tolerances are smaller in proportion.";
        }

        if (Array.Exists(columns, column => model.Columns[column].AllowsMissing))
        {
            yield return "A missing cell stays missing.";
        }
    }

    private void WriteNames(string title, string[] names)
    {
        if (names.Length > 0)
        {
            html.Write($"<dt>{title}</dt><dd>");
            WriteList("names", names, name => html.Write($"<li>{name}</li>"));
            html.Write($"</dd>");
        }
    }

    private void WriteList<T>(string style, T[] items, Action<T> write)
    {
        bool folds = items.Length > ItemsShown;
        if (folds)
        {
            html.Write(
                $"<details><summary>{(items.Length > MostItems ? $"The first {MostItems} of" : "All")} {items.Length}</summary>"
            );
        }

        html.Write($"""<ul class="{style}">""");
        Array.ForEach(items[..Math.Min(items.Length, MostItems)], write);
        html.Write($"</ul>");
        if (folds)
        {
            html.Write($"</details>");
        }
    }
}
