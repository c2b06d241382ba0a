using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Results;

/// <summary>A free column, or a group of indicators, as people know it: one name, and a text for each category.</summary>
internal sealed class NamedChoice
{
    private readonly bool _isGroup;

    private NamedChoice(ModelDescription model, int column)
    {
        (Name, Columns, IsFree) = (model.NameOf(column), [column], true);
        Categories = [.. model.Columns[column].Categories];
    }

    private NamedChoice(ModelDescription model, IndicatorGroup group, bool isFree)
    {
        (Name, Columns, IsFree, _isGroup) = (group.Name, group.Columns, isFree, true);
        string[] indicators = Array.ConvertAll(Columns, column => model.NameOf(column));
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
    public static NamedChoice[] Of(ModelDescription model, ColumnChoices choices) =>
        [
            .. choices
                .Free.Select(free => free.Column)
                .OfType<int>()
                .Where(column => model.KindOf(column) == ColumnKind.Categorical)
                .Select(column => new NamedChoice(model, column)),
            .. choices
                .Groups.Where(group => group.Columns.Length > 0)
                .Select(group => new NamedChoice(model, group, choices.IsFree(group))),
        ];

    /// <summary>A row's place among the <see cref="Options"/>.</summary>
    public int OptionOf(double[] row) =>
        _isGroup ? Columns.TakeWhile(column => row[column] == 0).Count()
        : double.IsNaN(row[Columns[0]]) ? Categories.Length + 1
        : row[Columns[0]] == ColumnInfo.UnknownCategory ? Categories.Length
        : (int)row[Columns[0]];

    public string TextOf(double[] row) => Options[OptionOf(row)];
}
