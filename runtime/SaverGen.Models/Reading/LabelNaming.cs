using System.Text;

namespace SaverGen.Models;

/// <summary>Replaces a model's labels with the user's names for them. docs/api.md, "Naming the labels", has the rule.</summary>
internal static class LabelNaming
{
    /// <summary>Splits a flag or an MSBuild value at commas, or at semicolons if it has none. Quotes are as in CSV.</summary>
    /// <returns>Null if a quote is not closed.</returns>
    public static string[]? Split(string list) => SplitAt(list, ',') is { Length: 1 } ? SplitAt(list, ';') : SplitAt(list, ',');

    /// <exception cref="SvmFormatException">The names do not give each label one name of its own.</exception>
    public static ModelHeader Apply(ModelHeader header, IReadOnlyList<string> names, string fileName)
    {
        string[] labels = header.Labels;
        double[]? numbers = labels.All(label => NumberOf(label) is not null)
            ? [.. labels.Select(label => NumberOf(label)!.Value)]
            : null;
        int[] paired = [.. names.Select(name => LabelBeforeEquals(name ?? "", labels))];
        string?[] chosen =
            paired.Any(label => label >= 0) ? FromPairs()
            : numbers is null ? throw Refuse("The model's labels are not numbers, so write each name as LABEL=NAME.")
            : names.Count == labels.Length ? [.. numbers.Select(number => names[numbers.Count(other => other < number)])]
            : numbers.All(code => code >= 1 && code <= names.Count && code == Math.Floor(code))
                ? [.. numbers.Select(code => names[(int)code - 1])]
            : throw Refuse($"The model has {labels.Length} labels, but the list of names has {names.Count}.");

        if (Array.FindIndex(chosen, string.IsNullOrWhiteSpace) is int unnamed and >= 0)
        {
            throw Refuse($"The label {Quoting.Excerpt(labels[unnamed])} is given no name.");
        }

        if (chosen.GroupBy(name => name).FirstOrDefault(group => group.Count() > 1) is { } shared)
        {
            throw Refuse($"Two labels are given the name {Quoting.Excerpt(shared.Key!)}.");
        }

        // A factor level that training never saw is harmless, but a comma inside a name looks the same and shifts the rest.
        string[] spare = names.Count > labels.Length ? [.. names.Except(chosen).Select(name => Quoting.Excerpt(name ?? ""))] : [];
        return header with
        {
            Labels = chosen!,
            NumericLabels = false,
            Notes =
                spare.Length == 0
                    ? header.Notes
                    : [.. header.Notes, $"The model never answers {string.Join(", ", spare)}: no label has that factor code."],
        };

        string?[] FromPairs()
        {
            string?[] named = new string?[labels.Length];
            for (int k = 0; k < paired.Length; k++)
            {
                string pair = names[k] ?? "";
                if (paired[k] < 0 || named[paired[k]] is not null)
                {
                    throw Refuse($"The label name {Quoting.Excerpt(pair)} is not LABEL=NAME for a further one of the model's labels.");
                }

                named[paired[k]] = pair.Substring(EqualsAfterLabel(pair, labels[paired[k]]) + 1).Trim();
            }

            return named;
        }

        SvmFormatException Refuse(string cause) =>
            new(fileName, 0, $"{cause} Its labels are {Quoting.Excerpt(string.Join(", ", labels))}.");
    }

    private static double? NumberOf(string text) => NumberText.TryParse(text.AsSpan(), out double value) ? value : null;

    private static int LabelBeforeEquals(string pair, string[] labels) =>
        Array.FindIndex(labels, label => EqualsAfterLabel(pair, label) >= 0);

    /// <summary>Where the equals sign stands if the pair starts with this label, which may hold such a sign itself; or -1.</summary>
    private static int EqualsAfterLabel(string pair, string label)
    {
        int sign = pair.StartsWith(label, StringComparison.Ordinal) ? pair.IndexOf('=', label.Length) : pair.IndexOf('=');
        string start = sign < 0 ? "" : pair.Substring(0, sign).Trim();
        return start == label || (NumberOf(start) is double number && number == NumberOf(label)) ? sign : -1;
    }

    private static string[]? SplitAt(string list, char separator)
    {
        List<string> names = [];
        StringBuilder name = new();
        bool quoted = false;
        for (int i = 0; i < list.Length; i++)
        {
            if (list[i] == separator && !quoted)
            {
                names.Add(name.ToString().Trim());
                name.Clear();
            }
            else if (list[i] != '"' || (quoted && i + 1 < list.Length && list[i + 1] == '"'))
            {
                name.Append(list[i] == '"' ? list[++i] : list[i]);
            }
            else
            {
                quoted = !quoted;
            }
        }

        return quoted ? null : [.. names, name.ToString().Trim()];
    }
}
