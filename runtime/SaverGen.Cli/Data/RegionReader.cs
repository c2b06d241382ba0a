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
    private readonly List<double> _numbers = [];

    public RegionReader(string path, ModelSource model, ClipRange? clip, Terminal terminal)
    {
        _file = InputFile.Open(path, terminal);
        (_model, _clip) = (model, clip);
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

    public Perturbation Read(long index)
    {
        if (!NextLine())
        {
            throw _text.Fault($"the file ends after {Show.Count(index, "region")}, but the data has more samples");
        }

        int columns = _model.Header.ColumnCount;
        if (_numbers.Count != 2 * columns)
        {
            throw _text.Fault(
                $"the line has {Show.Count(_numbers.Count, "number")}, "
                    + $"but a lower and an upper bound for {Show.Count(columns, "feature")} make {2 * columns}"
                    + _model.WidthAdvice(_numbers.Count % 2 == 0 ? _numbers.Count / 2 : 0)
            );
        }

        double[] lower = new double[columns],
            upper = new double[columns];
        for (int i = 0; i < columns; i++)
        {
            (lower[i], upper[i]) = (_numbers[2 * i], _numbers[(2 * i) + 1]);
            string? fault =
                lower[i] > upper[i] ? "the lower is above the upper"
                : lower[i] > _clip?.High || upper[i] < _clip?.Low ? $"they leave nothing of the clip range {_clip}"
                : null;
            if (fault is not null)
            {
                throw _text.Fault(
                    $"{ColumnName.Describe(_model.Header, i)} has bounds {Show.Number(lower[i])} and {Show.Number(upper[i])}, and {fault}"
                );
            }
        }

        return ClipRange.Apply(_clip, Perturbation.Box(lower, upper));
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
        while (_numbers.Count == 0 && _text.TryReadContent(out ReadOnlySpan<char> line))
        {
            if (NumberLine.Read(line, _numbers) is string fault)
            {
                throw _text.Fault(fault);
            }
        }

        return _numbers.Count > 0;
    }
}
