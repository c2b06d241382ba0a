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
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            summary.WriteJson(json);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }
}
