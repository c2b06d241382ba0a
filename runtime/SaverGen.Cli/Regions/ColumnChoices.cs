using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>One entry of <c>--free</c>: a categorical or unused column, or else a group of indicators.</summary>
internal sealed record FreeChoice(string Name, int? Column, IndicatorGroup? Group);

/// <summary>What <c>--free</c> and <c>--one-hot</c> add to a region.</summary>
/// <param name="Free">What may take any of its categories, in the user's order.</param>
/// <param name="Groups">Every declared group. Those that are not free stay as they are.</param>
internal sealed record ColumnChoices(FreeChoice[] Free, IndicatorGroup[] Groups)
{
    public static ColumnChoices None { get; } = new([], []);

    /// <summary>The phrases that it adds to a region's description.</summary>
    public IEnumerable<string> Phrases
    {
        get
        {
            if (Free.Length > 0)
            {
                yield return $"{Show.Series(Free.Select(choice => choice.Name))} free to take any category";
            }

            if (Groups.Where(group => !IsFree(group)).Select(group => group.Name).ToArray() is [_, ..] held)
            {
                yield return $"the indicators of {Show.Series(held)} fixed";
            }
        }
    }

    public static ColumnChoices Resolve(string[] free, string[] oneHot, ModelDescription model, Terminal terminal)
    {
        if (free.Length + oneHot.Length == 0)
        {
            return None;
        }

        var lookup = new ColumnLookup(model);
        IndicatorGroup[] groups = new GroupDeclarations(model, lookup).Read(oneHot);
        FreeChoice[] choices = [.. free.Select(name => Find(name, groups, model, lookup)).Distinct()];
        foreach (FreeChoice choice in choices)
        {
            if (
                choice.Column is int column ? model.KindOf(column) == ColumnKind.Unused : choice.Group!.Columns.Length == 0
            )
            {
                terminal.Note($"--free: the model does not use {Show.Quoted(choice.Name)}, so that cannot change a label");
            }
        }

        return new(choices, groups);
    }

    public bool IsIndicator(int column) => Array.Exists(Groups, group => group.Columns.Contains(column));

    public bool IsFree(IndicatorGroup group) => Array.Exists(Free, choice => choice.Group == group);

    public Perturbation AddTo(Perturbation numbers, SvmVerifier verifier)
    {
        int[] columns = Array.ConvertAll(Array.FindAll(Free, choice => choice.Column is not null), choice => choice.Column!.Value);
        Perturbation region = columns.Length == 0 ? numbers : numbers.FreeAt(verifier.Columns, columns);
        foreach (IndicatorGroup group in Groups.Where(group => group.Columns.Length > 0))
        {
            region = region.Group(group.Columns, IsFree(group), group.AllowsNone);
        }

        return region;
    }

    private static FreeChoice Find(string name, IndicatorGroup[] groups, ModelDescription model, ColumnLookup lookup)
    {
        if (Array.Find(groups, group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is IndicatorGroup declared)
        {
            return new(declared.Name, null, declared);
        }

        if (lookup.Find(name) is not int column)
        {
            throw Refusal(
                model.ColumnNames.FirstOrDefault(other => GroupDeclarations.IsIndicatorName(other, name)) is string indicator
                    ? $"the model has no column named {Show.Quoted(name)}. "
                        + $"If columns such as {Show.Quoted(indicator)} are its indicators, add --one-hot {name}"
                    : lookup.NotFound(name, groups.Select(group => group.Name))
            );
        }

        string described = model.QuotedNameOf(column);
        return model.KindOf(column) != ColumnKind.Numeric ? new(model.NameOf(column), column, null)
            : Array.Find(groups, group => group.Columns.Contains(column)) is IndicatorGroup owner
                ? throw Refusal($"{described} is one indicator of {Show.Quoted(owner.Name)}; name the whole group")
            : throw Refusal(
                $"{described} is a number to the model, and has no categories. "
                    + $"If it is 0 or 1, add --one-hot {name}; otherwise give it a radius with --feature-radii {name}=D"
            );
    }

    private static UsageException Refusal(string cause) => new("--free: " + cause);
}
