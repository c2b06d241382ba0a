using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Results;

/// <summary>A column's mean importance, and its share of all the columns'. It is fixed if no sample's region lets it change.</summary>
internal sealed record ColumnImportance(int Column, string Name, double Mean, double Share, bool IsFixed);

/// <summary>Averages the samples' importances in one region.</summary>
internal sealed class ImportanceTally(ModelDescription model, StatedRegion region)
{
    private readonly double[] _sums = new double[model.ColumnCount];
    private readonly bool[] _varies = new bool[model.ColumnCount];
    private readonly NamedChoice[] _choices = NamedChoice.Of(model, region.Choices);

    public StatedRegion Region => region;

    public long Samples { get; private set; }

    /// <summary>Takes one sample's importances, which are NaN for the columns that its region fixes.</summary>
    public void Add(double[] importance)
    {
        Samples++;
        for (int column = 0; column < importance.Length; column++)
        {
            if (!double.IsNaN(importance[column]))
            {
                _sums[column] += importance[column];
                _varies[column] = true;
            }
        }
    }

    /// <summary>Every column, with a group as one: the most important first and the fixed ones last.</summary>
    public ColumnImportance[] Ranked()
    {
        double total = _sums.Sum();
        var groupNames = _choices.ToDictionary(choice => choice.Columns[0], choice => choice.Name);
        return
        [
            .. Enumerable
                .Range(0, _sums.Length)
                .Except(_choices.SelectMany(choice => choice.Columns[1..]))
                .Select(column => new ColumnImportance(
                    column,
                    groupNames.GetValueOrDefault(column) ?? model.NameOf(column),
                    _sums[column] / Math.Max(Samples, 1),
                    total > 0 ? _sums[column] / total : 0,
                    !_varies[column]
                ))
                // Importances that are equal but for rounding keep the model's order.
                .OrderByDescending(column => column.IsFixed ? -1 : (float)column.Share),
        ];
    }
}
