using System.Text.Json;

namespace SaverGen.Formats.Tests;

/// <summary>What export_cases.py writes, made once for all the tests that read it.</summary>
public sealed class ExportedModels : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Lazy<Cases> cases;
    private readonly Python python = new("sklearn, pandas, imblearn");

    public ExportedModels() =>
        cases = new(() =>
        {
            RunPython("tests/SaverGen.Formats.Tests/export_cases.py", scratch.Folder).Succeeded();
            return JsonSerializer.Deserialize<Cases>(File.ReadAllText(scratch.PathOf("cases.json")), JsonSerializerOptions.Web)!;
        });

    internal Cases All => cases.Value;

    public void Dispose() => scratch.Dispose();

    internal string PathOf(string name)
    {
        _ = All;
        return scratch.PathOf(name);
    }

    internal ProcessResult RunPython(string script, params string[] arguments) => python.Run(script, arguments);

    internal sealed record Cases(
        Dictionary<string, Answer> Answers,
        Dictionary<string, Table> Tables,
        Dictionary<string, string> Refusals
    );

    internal sealed record Table(Dictionary<string, JsonElement>[] Rows, string[] Labels);

    internal sealed record Answer(double[][] Points, string[] Labels);
}
