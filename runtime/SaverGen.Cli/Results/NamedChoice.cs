using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;
using SaverGen.Models;

namespace SaverGen.Cli.Results;

/// <summary>A free column, or a group of indicators, as people know it: one name, and a text for each category.</summary>
internal sealed class NamedChoice
{
    private readonly bool _isGroup;

    private NamedChoice(ModelHeader header, int column)
    {
        (Name, Columns, IsFree) = (ColumnName.Of(header, column), [column], true);
        Categories = [.. header.Map.ColumnAt(column).Categories];
    }

    private NamedChoice(ModelHeader header, IndicatorGroup group, bool isFree)
    {
        (Name, Columns, IsFree, _isGroup) = (group.Name, group.Columns, isFree, true);
        string[] indicators = Array.ConvertAll(Columns, column => ColumnName.Of(header, column));
        Categories =
            indicators is [string lone] && lone == Name ? ["1", "0"]
            : group.AllowsNone ? [.. indicators.Select(WithoutName), "(other)"]
            : [.. indicators.Select(WithoutName)];

        string WithoutName(string indicator) =>
            GroupDeclarations.IsIndicatorName(indicator, Name) ? indicator[(Name.Length + 1)..] : indicator;
    }

    public string Name { get; }

    public int[] Columns { get; }

    public bool IsFree { get; }

    /// <summary>The categories that a free choice takes.</summary>
    public string[] Categories { get; }

    /// <summary>The categories, and then what else a sample's own cell can be.</summary>
    public string[] Options => field ??= [.. Categories, "(unknown)", "(missing)"];

    /// <summary>The free columns and the groups, but for those that the model does not use.</summary>
    public static NamedChoice[] Of(ModelHeader header, ColumnChoices choices) =>
        [
            .. choices
                .Free.Select(free => free.Column)
                .OfType<int>()
                .Where(column => header.Map.ColumnAt(column).Kind == ColumnKind.Categorical)
                .Select(column => new NamedChoice(header, column)),
            .. choices
                .Groups.Where(group => group.Columns.Length > 0)
                .Select(group => new NamedChoice(header, group, choices.IsFree(group))),
        ];

    /// <summary>A row's place among the <see cref="Options"/>.</summary>
    public int OptionOf(double[] row) =>
        _isGroup ? Columns.TakeWhile(column => row[column] == 0).Count()
        : double.IsNaN(row[Columns[0]]) ? Categories.Length + 1
        : row[Columns[0]] == Column.UnknownCell ? Categories.Length
        : (int)row[Columns[0]];

    public string TextOf(double[] row) => Options[OptionOf(row)];
}
