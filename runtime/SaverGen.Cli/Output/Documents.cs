using System.Buffers;
using System.Text;
using System.Text.Json;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Output;

/// <summary>Writes a result that has no rows.</summary>
internal static class Documents
{
    public static void Write(Stream stream, ISummary summary, bool json)
    {
        if (json)
        {
            WriteJson(stream, summary);
        }
        else
        {
            WriteText(stream, summary);
        }
    }

    public static void WriteText(Stream stream, ISummary summary)
    {
        using StreamWriter text = Terminal.WriterOn(stream);
        foreach (string line in summary.Lines())
        {
            text.WriteLine(Show.OnOneLine(line));
        }
    }

    private static void WriteJson(Stream stream, ISummary summary)
    {
        ArrayBufferWriter<byte> bytes = new();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            summary.WriteJson(json);
            json.WriteEndObject();
        }

        // The writer ends lines as the system does, and escapes every line end inside a string.
        stream.Write(Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(bytes.WrittenSpan).ReplaceLineEndings("\n") + "\n"));
    }
}
