using System.Globalization;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>Finds the model's columns by what a flag calls them: a name, or the index that sparse data gives them.</summary>
internal sealed class ColumnLookup(ModelDescription model)
{
    private readonly ILookup<string, int> _named = Enumerable
        .Range(0, model.ColumnNames.Count)
        .ToLookup(column => model.ColumnNames[column].Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Letter case counts only where it tells two columns apart.</summary>
    public int? Find(string name) =>
        _named[name].ToArray() switch
        {
            [] => model.ColumnNames.Count == 0 ? AtIndex(name) : null,
            [int only] => only,
            var alike => alike.Cast<int?>().FirstOrDefault(column => model.ColumnNames[column!.Value].Trim() == name),
        };

    public int? AtIndex(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && index >= model.FirstIndex
        && index - model.FirstIndex < model.ColumnCount
            ? index - model.FirstIndex
            : null;

    /// <summary>Says that no column has the name, and suggests one, or one of <paramref name="otherNames"/>.</summary>
    public string NotFound(string name, params IEnumerable<string> otherNames)
    {
        string suggestion = Suggestion.For(name, otherNames.Concat(model.ColumnNames));
        return $"the model has no column named {Show.Quoted(name)}"
            + (
                suggestion.Length > 0 ? suggestion
                : model.ColumnNames.Count > 0 ? $"; it has {Show.QuotedList(model.ColumnNames)}"
                : $"; its columns have only indices, from {model.FirstIndex} to {model.FirstIndex + model.ColumnCount - 1}"
            );
    }
}
