using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Reads a region file: a line for each sample, with each column's lower and upper bound in turn.</summary>
internal sealed class RegionReader : IDisposable
{
    private readonly InputFile _file;
    private readonly TextSource _text;
    private readonly ModelSource _model;
    private readonly ClipRange? _clip;
    private readonly NumberColumns _places;
    private readonly Func<Perturbation, Perturbation> _complete;
    private readonly List<double> _numbers = [];

    public RegionReader(string path, ModelSource model, ClipRange? clip, Func<Perturbation, Perturbation> complete, Terminal terminal)
    {
        _file = InputFile.Open(path, terminal);
        (_model, _clip, _complete, _places) = (model, clip, complete, new NumberColumns(model.Description));
        try
        {
            _text = TextSource.Open(_file);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public Perturbation Read(Sample sample)
    {
        if (!NextLine())
        {
            throw _text.Fault($"the file ends after {Show.Count(sample.Index, "region")}, but the data has more samples");
        }

        int count = _model.Description.ColumnCount,
            pairs = _numbers.Count % 2 == 0 ? _numbers.Count / 2 : -1;
        int[] columns = _places.Of(pairs)
            ?? throw _text.Fault(
                $"the line has {Show.Count(_numbers.Count, "number")}, but a lower and an upper bound for {_places.Counts}"
                    + (_places.Numeric.Length == count ? $" make {2 * count}" : $", make {2 * count} or {2 * _places.Numeric.Length}")
                    + _model.WidthAdvice(pairs)
            );

        // A cell that cannot move keeps bounds that hold it alone. Those of a missing cell are not looked at.
        double[] lower = Array.ConvertAll(sample.Values, cell => double.IsNaN(cell) ? 0 : cell),
            upper = [.. lower];
        for (int pair = 0; pair < pairs; pair++)
        {
            (int column, double low, double high) = (columns[pair], _numbers[2 * pair], _numbers[(2 * pair) + 1]);
            bool moves = _model.Description.Moves(column, sample.Values[column]);
            string? fault =
                !moves ? (low < high && _places.IsCategorical(column) ? "it holds categories, which only --free can change" : null)
                : double.IsNaN(low + high) ? "only a missing cell can do without them"
                : low > high ? "the lower is above the upper"
                : low > _clip?.High || high < _clip?.Low ? $"they leave nothing of the clip range {_clip}"
                : null;
            if (fault is not null)
            {
                throw _text.Fault(
                    $"{_model.Description.QuotedNameOf(column)} has bounds {Show.Number(low)} and {Show.Number(high)}, and {fault}"
                );
            }

            if (moves)
            {
                (lower[column], upper[column]) = (low, high);
            }
        }

        return _complete(Perturbation.Box(lower, upper));
    }

    /// <summary>A region too many means that the two files are out of step.</summary>
    public void RequireEnd(long samples)
    {
        if (NextLine())
        {
            throw _text.Fault($"there are more regions than the data's {Show.Count(samples, "sample")}");
        }
    }

    public void Dispose()
    {
        _text.Dispose();
        _file.Dispose();
    }

    private bool NextLine()
    {
        _numbers.Clear();
        int emptyAtEnd = 0;
        while (_numbers.Count == 0 && _text.TryReadLine(out ReadOnlySpan<char> line))
        {
            line = TextSource.BeforeComment(line);
            if (_model.Columns is not null && !NumberLine.NamesSeparator(line.Trim()))
            {
                (string filled, emptyAtEnd) = NumberLine.FillGaps(line.ToString(), "nan");
                line = filled;
            }

            if (NumberLine.Read(line.Trim(), _numbers, allowsMissing: _model.Columns is not null) is string fault)
            {
                throw _text.Fault(fault);
            }
        }

        if (_numbers.Count == 0)
        {
            return false;
        }

        // Empty cells at the end are missing bounds as far as the model has columns for them.
        int cells = _numbers.Count + emptyAtEnd,
            width = 2 * (cells >= 2 * _model.Description.ColumnCount ? _model.Description.ColumnCount : _places.Numeric.Length);
        while (_numbers.Count < width && width <= cells)
        {
            _numbers.Add(double.NaN);
        }

        return true;
    }
}
