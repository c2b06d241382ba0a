using System.Runtime.CompilerServices;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Reads the rows of a table: CSV, TSV, ARFF or SAVer's format.</summary>
internal sealed class TableReader : SampleReader
{
    private readonly TableHead _head;
    private readonly TableReading _reading;
    private readonly CellReader _cells;
    private readonly Terminal _terminal;
    private readonly PipelineColumns? _columns;
    private readonly bool _decimalComma,
        _stopAtStatedRows;
    private long _rows;

    public TableReader(TableHead head, DataSettings settings, ModelSource model, Terminal terminal)
    {
        (_head, _columns) = (head, model.Columns);
        _reading = TableLayout.Decide(_head, settings, model, terminal);
        _decimalComma = settings.DecimalComma
            ?? (!head.IsArff && TableDialect.FindDecimalComma(head.Rows, InputsWithNumbers(model), head.Separator, head.FileName));
        _cells = head.OpenRows();
        _cells.KeepsEmptyRows = _columns is { TakesEmptyRow: true } && !HasLabels;
        (_terminal, _stopAtStatedRows) = (terminal, settings.StopAtStatedRows);
    }

    public override int? ColumnCount => _reading.Inputs.Length;

    public override long? StatedRows => _head.StatedRows;

    public override bool HasLabels => _reading.Label != TableReading.NoLabel;

    public override string Layout => _reading.Describe(_head);

    public override long Line => _rows == 0 ? _head.Rows[0].Line : _cells.Line;

    public override bool Read(Sample sample, out string? label)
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

        if (_columns is null)
        {
            ReadNumbers(sample.Values);
        }
        else
        {
            ReadCells(sample, _columns);
        }

        label = HasLabels ? _cells.Text(_reading.Label) : null;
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
    private void ReadNumbers(Span<double> values)
    {
        int[] columns = _reading.Inputs;
        for (int input = 0; input < columns.Length; input++)
        {
            // Most cells are bare numbers, which need no copy.
            ReadOnlySpan<char> cell = _cells[columns[input]];
            if (!(_decimalComma ? Numbers.TryParse(cell, decimalComma: true, out double value) : Numbers.TryParse(cell, out value)))
            {
                value = ReadNumber(columns[input]);
            }

            if (input < values.Length)
            {
                values[input] = value;
            }
        }
    }

    private void ReadCells(Sample sample, PipelineColumns columns)
    {
        for (int input = 0; input < sample.Values.Length; input++)
        {
            int column = _reading.Inputs[input];
            ColumnKind kind = columns[input].Kind;
            if (kind == ColumnKind.Numeric && !_decimalComma && Numbers.TryParse(_cells[column], out sample.Values[input]))
            {
                continue;
            }

            if (!columns.TryPut(sample, input, kind == ColumnKind.Unused ? "" : _cells.PaddedText(column), _decimalComma))
            {
                string text = _cells.Text(column);
                throw kind == ColumnKind.Numeric && !CellValue.IsMissing(text)
                    ? NoNumber(column, text)
                    : _cells.Fault($"{_head.Describe(column)} {columns.Complaint(input, text)}");
            }
        }
    }

    // Text and unused columns may hold anything, so they say nothing of the decimal mark.
    private int[] InputsWithNumbers(ModelSource model) =>
        _columns is null
            ? _reading.Inputs
            :
            [
                .. _reading
                    .Inputs.Take(model.Description.ColumnCount)
                    .Where((_, input) => _columns[input].Kind != ColumnKind.Unused && !PipelineColumns.HoldsText(_columns[input])),
            ];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double ReadNumber(int column)
    {
        string text = _cells.Text(column);
        return CellValue.TryRead(text, _decimalComma, out double value) ? value : throw NoNumber(column, text);
    }

    private SvmFormatException NoNumber(int column, string text)
    {
        string advice =
            Numbers.IsNumber(text)
                ? $" with a decimal {(_decimalComma ? "comma" : "point")}; state the mark with --decimal, and do not group thousands"
            : Numbers.IsNumber(string.Concat(text.Where(c => c is not ('.' or ',' or '\'') && !char.IsWhiteSpace(c))))
                ? "; save the numbers without grouping thousands"
            : text.Contains(TextEncodings.Undecodable) ? "; it " + TextEncodings.Advice
            : _rows == 1 && text.Length > 0 && !Numbers.IsPlaceholder(text)
                ? "; if this is not a feature's value, see --header, --skip, --label and --ignore"
            : "";
        string complaint = Numbers.IsNumber(text) ? $"is {Show.Quoted(text)}, which is not a number" : Numbers.Complaint(text);
        return _cells.Fault($"{_head.Describe(column)} {complaint}{advice}");
    }

    private SvmFormatException WrongWidth()
    {
        int count = _cells.Filled();
        string advice =
            _rows == 1 && count == _head.Names.Length + 1 && count > 1
                ? "; if the header lacks a column's name, add it, or pass over the header with --skip"
            : count > _head.Width && _head.Separator == ',' ? "; a number or a label with a comma in it needs quotes"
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
