using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Counts the unknown categories and the missing cells that a pipeline puts up with, since either may be a slip.</summary>
internal sealed class MissingCellTally(ModelDescription model, PipelineColumns columns)
{
    private long _unknown,
        _missing;
    private string? _firstUnknown,
        _firstMissing;

    public void Add(Sample sample)
    {
        for (int column = 0; column < sample.Values.Length; column++)
        {
            double cell = sample.Values[column];
            if (double.IsNaN(cell) && columns[column].Kind != ColumnKind.Unused && _missing++ == 0)
            {
                _firstMissing = Place(sample, column);
            }

            if (cell == ColumnInfo.UnknownCategory && columns[column].Kind == ColumnKind.Categorical && _unknown++ == 0)
            {
                string text = sample.UnknownCategory(column);
                _firstUnknown = $"{Show.Quoted(text)} {Place(sample, column)}{Suggestion.For(text, columns[column].Categories)}";
            }
        }
    }

    public void Report(string file, Terminal terminal)
    {
        if (_missing > 0)
        {
            terminal.Note($"{file}: {Show.Count(_missing, "missing cell")}, which the model fills in. The first is {_firstMissing}");
        }

        if (_unknown > 0)
        {
            terminal.Warn(
                $"{file}: {Show.Count(_unknown, "cell")} with a category that the model has not seen, which it takes as unknown. "
                    + $"The first is {_firstUnknown}"
            );
        }
    }

    private string Place(Sample sample, int column) =>
        $"in {model.QuotedNameOf(column)} " + (sample.Line > 0 ? $"on line {sample.Line}" : $"of sample {sample.Index}");
}
