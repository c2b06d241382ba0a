using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>A category that was encoded before training, as numeric columns of which one is 1 and the others are 0.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Columns">Those of its indicators that the model uses.</param>
/// <param name="AllowsNone">Whether they may all be 0, for a category that has no indicator.</param>
internal sealed record IndicatorGroup(string Name, int[] Columns, bool AllowsNone)
{
    /// <summary>What is wrong with a sample's indicators, or null.</summary>
    public string? FaultIn(double[] values, ModelDescription model)
    {
        int? set = null;
        foreach (int column in Columns)
        {
            if (values[column] is not (0 or 1))
            {
                string value = double.IsNaN(values[column]) ? "missing" : Show.Number(values[column]);
                return $"{model.QuotedNameOf(column)} is {value}, "
                    + $"but as an indicator of {Show.Quoted(Name)} it must be 0 or 1. "
                    + $"If it is no indicator, list those that are: --one-hot {Name}=A+B";
            }

            if (values[column] == 1 && set is int other)
            {
                return $"{model.QuotedNameOf(other)} and {model.QuotedNameOf(column)} are both 1, "
                    + $"but --one-hot makes them indicators of {Show.Quoted(Name)}";
            }

            set = values[column] == 1 ? column : set;
        }

        return set is not null || AllowsNone
            ? null
            : $"no indicator of {Show.Quoted(Name)} is 1. "
                + "If one category has none, as with drop_first, end its entry in --one-hot with +none";
    }
}
