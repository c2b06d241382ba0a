using System.Buffers;
using System.Text;
using System.Text.Json;

namespace SaverGen.Cli.Output;

/// <summary>
/// One JSON document, streamed with a sample on each line. A run that fails leaves it unclosed, so that no reader takes it
/// for whole.
/// </summary>
internal sealed class JsonRowWriter : RowWriter
{
    private const int FlushAt = 1 << 16;

    private readonly Stream _stream;
    private readonly string _rowsName;
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Utf8JsonWriter _json;
    private bool _hasRows;

    public JsonRowWriter(Stream stream, Field[] fields, string rowsName)
        : base(fields) => (_stream, _rowsName, _json) = (stream, rowsName, new Utf8JsonWriter(_buffer));

    public override void Flush()
    {
        _stream.Write(_buffer.WrittenSpan);
        _stream.Flush();
        _buffer.ResetWrittenCount();
    }

    public override void Dispose() => _json.Dispose();

    protected override void WriteStart() => Encoding.UTF8.GetBytes("{\"" + _rowsName + "\":[", _buffer);

    protected override void WriteText(Field field, string? value) => InRow().WriteString(field.Name, value);

    protected override void WriteNumber(Field field, double? value) => InRow().WriteNumberOrNull(field.Name, value);

    protected override void WriteFlag(Field field, bool value) => InRow().WriteBoolean(field.Name, value);

    protected override void WriteList(Field field, IReadOnlyList<string> values) => InRow().WriteStrings(field.Name, values);

    protected override void WriteCells(Field field, Cell[] cells)
    {
        if (cells.Length == 0)
        {
            return;
        }

        InRow().WriteStartArray(field.Name);
        foreach (Cell cell in cells)
        {
            if (cell.Number is double number && double.IsFinite(number))
            {
                _json.WriteNumberValue(number);
            }
            else
            {
                _json.WriteStringValue(cell.Category);
            }
        }

        _json.WriteEndArray();
    }

    protected override void WriteRowEnd()
    {
        _json.WriteEndObject();
        _json.Flush();
        _json.Reset();
        if (_buffer.WrittenCount >= FlushAt)
        {
            Flush();
        }
    }

    protected override void WriteEnd(ISummary summary)
    {
        _buffer.Write("\n],"u8);
        Flush();

        // The summary's properties continue the document's object, so the brace that opens their own is left out.
        _json.WriteStartObject();
        summary.WriteJson(_json);
        _json.WriteEndObject();
        _json.Flush();
        _buffer.Write("\n"u8);
        _stream.Write(_buffer.WrittenSpan[1..]);
        _buffer.ResetWrittenCount();
    }

    private Utf8JsonWriter InRow()
    {
        if (_json.CurrentDepth == 0)
        {
            _buffer.Write(_hasRows ? ",\n"u8 : "\n"u8);
            _hasRows = true;
            _json.WriteStartObject();
        }

        return _json;
    }
}
