using System.Runtime.CompilerServices;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Reads CSV, TSV and SAVer's data format.</summary>
internal sealed class TableReader : SampleReader
{
    private readonly TableHead _head;
    private readonly ColumnMap _columns;
    private readonly CellReader _cells;
    private readonly Terminal _terminal;
    private readonly bool _decimalComma,
        _stopAtStatedRows;
    private long _rows;

    public TableReader(TextSource text, DataSettings settings, ModelHeader model, Terminal terminal)
    {
        _head = new TableHead(text, settings, model, terminal);
        _columns = new ColumnMap(_head, settings, model, terminal);
        _decimalComma = settings.DecimalComma
            ?? TableDialect.FindDecimalComma(_head.Rows, _columns.Features, _head.Separator, text.Name);
        _cells = new CellReader(text, _head.Separator, text.Name, text.Line);
        (_terminal, _stopAtStatedRows) = (terminal, settings.StopAtStatedRows);
    }

    public override int? ColumnCount => _columns.Features.Length;

    public override long? StatedRows => _head.StatedRows;

    public override bool HasLabels => _columns.Label != ColumnMap.None;

    public override long Line => _rows == 0 ? _head.Rows[0].Line : _cells.Line;

    public override bool Read(Span<double> values, out string? label)
    {
        label = null;
        if (!NextRow())
        {
            return false;
        }

        if (_cells.Count < _head.Width || (_cells.Count > _head.Width && _cells.Filled() > _head.Width))
        {
            throw WrongWidth();
        }

        ReadFeatures(values);
        label = HasLabels ? _cells.Text(_columns.Label) : null;
        return true;
    }

    public override void Dispose() => _cells.Dispose();

    private bool NextRow()
    {
        bool found = _cells.MoveNext();
        if (StatedRows is long stated && found == (_rows == stated))
        {
            string cause =
                $"the header states {Show.Count(stated, "row")}, but " + (found ? "more follow" : $"the file ends after {_rows}");
            if (!found || !_stopAtStatedRows)
            {
                throw _cells.Fault(cause);
            }

            _terminal.Warn($"{_head.FileName}({_cells.Line}): {cause}; like SAVer, this command leaves them out");
            return false;
        }

        _rows += found ? 1 : 0;
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadFeatures(Span<double> values)
    {
        int[] columns = _columns.Features;
        for (int feature = 0; feature < columns.Length; feature++)
        {
            ReadOnlySpan<char> cell = _cells[columns[feature]];
            if (!(_decimalComma ? Numbers.TryParse(cell, decimalComma: true, out double value) : Numbers.TryParse(cell, out value)))
            {
                value = ReadDressedNumber(columns[feature]);
            }

            if (feature < values.Length)
            {
                values[feature] = value;
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double ReadDressedNumber(int column)
    {
        string text = _cells.Text(column);
        if (Numbers.TryParse(text, _decimalComma, out double value))
        {
            return value;
        }

        string advice =
            Numbers.IsNumber(text)
                ? $" with a decimal {(_decimalComma ? "comma" : "point")}; state the mark with --decimal, and do not group thousands"
            : Numbers.IsNumber(string.Concat(text.Where(c => c is not ('.' or ',' or '\'') && !char.IsWhiteSpace(c))))
                ? "; save the numbers without grouping thousands"
            : text.Contains(TextEncodings.Undecodable) ? "; it " + TextEncodings.Advice
            : _rows == 1 && text.Length > 0 && !Numbers.IsPlaceholder(text)
                ? "; if this is not a feature's value, see --header, --skip, --label and --ignore"
            : "";
        throw _cells.Fault($"{_head.Describe(column)} {Numbers.Complaint(text)}{advice}");
    }

    private SvmFormatException WrongWidth()
    {
        int count = _cells.Filled();
        string advice =
            count > _head.Width && _head.Separator == ',' ? "; a number or a label with a comma in it needs quotes"
            : _rows == 1 ? "; if the line is a title, pass over it with --skip"
            : "";
        string rule = _head.StatedColumns is int features
            ? $"the header states a label and {Show.Count(features, "feature")}"
            : $"the table has {_head.Width}";
        return _cells.Fault(
            $"the row has {Show.Count(count, "column")}{(count == 1 ? $" ({Show.Quoted(_cells.Text(0))})" : "")}, but {rule}{advice}"
        );
    }
}
