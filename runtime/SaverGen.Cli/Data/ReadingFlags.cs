using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Words the flags with which a user chooses a reading.</summary>
internal sealed class ReadingFlags(TableHead head, DataSettings settings, ModelSource model)
{
    /// <summary>The flags that choose a reading, and what they mean.</summary>
    public string Offer(TableReading reading)
    {
        bool widens = reading.Inputs.Length > model.Description.ColumnCount && !model.Description.IgnoresExtraColumns;
        TableReading shown = widens ? reading : reading with { Inputs = reading.Inputs[..model.Description.ColumnCount] };
        string[] ignored = [.. settings.Ignore, .. reading.LeftOut.Concat(reading.Inputs[shown.Inputs.Length..]).Select(ValueFor)];
        return (ignored.Length > 0 ? $"--ignore {string.Join(',', ignored)} " : "")
            + $"--label {(reading.Label == TableReading.NoLabel ? "none" : ValueFor(reading.Label))} "
            + (widens ? model.StateFeatures(Show.Integer(reading.Inputs.Length)) + " " : "")
            + $"for {shown.Describe(head)}";
    }

    /// <summary>The column's name, or its number where a shell or the flag itself could misread the name.</summary>
    public string ValueFor(int column) =>
        head.NameOf(column) is [_, ..] name and not ("first" or "last" or "none")
        && (char.IsAsciiLetter(name[0]) || !new NamedColumns(head).TakesAsNumber(Show.Integer(column + 1)))
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-')
        && head.Names.Count(name.Equals) == 1
            ? name
            : Show.Integer(column + 1);
}
