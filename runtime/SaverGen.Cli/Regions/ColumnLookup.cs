using System.Globalization;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Regions;

/// <summary>Finds the model's columns by what a flag calls them: a name, or the index that sparse data gives them.</summary>
internal sealed class ColumnLookup(ModelHeader header)
{
    private readonly ILookup<string, int> _named = Enumerable
        .Range(0, header.ColumnNames.Length)
        .ToLookup(column => header.ColumnNames[column].Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Letter case counts only where it tells two columns apart.</summary>
    public int? Find(string name) =>
        _named[name].ToArray() switch
        {
            [] => header.ColumnNames.Length == 0 ? AtIndex(name) : null,
            [int only] => only,
            var alike => alike.Cast<int?>().FirstOrDefault(column => header.ColumnNames[column!.Value].Trim() == name),
        };

    public int? AtIndex(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && index >= header.FirstIndex
        && index - header.FirstIndex < header.ColumnCount
            ? index - header.FirstIndex
            : null;

    /// <summary>Says that no column has the name, and suggests one, or one of <paramref name="otherNames"/>.</summary>
    public string NotFound(string name, params IEnumerable<string> otherNames)
    {
        string suggestion = Suggestion.For(name, otherNames.Concat(header.ColumnNames));
        return $"the model has no column named {Show.Quoted(name)}"
            + (
                suggestion.Length > 0 ? suggestion
                : header.ColumnNames.Length > 0 ? $"; it has {Show.QuotedList(header.ColumnNames)}"
                : $"; its columns have only indices, from {header.FirstIndex} to {header.FirstIndex + header.ColumnCount - 1}"
            );
    }
}
