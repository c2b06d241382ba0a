using System.Text.Json;

namespace SaverGen.Formats.Tests;

/// <summary>What export_cases.py writes, made once for all the tests that read it.</summary>
public abstract class ExportedModels : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Lazy<Cases> cases;
    private readonly Python python;

    private ExportedModels(Python python, string release)
    {
        this.python = python;
        cases = new(() =>
        {
            RunPython("tests/SaverGen.Formats.Tests/export_cases.py", scratch.Folder, release).Succeeded();
            return JsonSerializer.Deserialize<Cases>(File.ReadAllText(scratch.PathOf("cases.json")), JsonSerializerOptions.Web)!;
        });
    }

    internal Cases All => cases.Value;

    public void Dispose()
    {
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    internal string PathOf(string name)
    {
        _ = All;
        return scratch.PathOf(name);
    }

    internal ProcessResult RunPython(string script, params string[] arguments) => python.Run(script, arguments);

    public sealed class OnPath() : ExportedModels(Python.OnPath("sklearn, pandas, imblearn"), "system");

    public sealed class Current() : ExportedModels(Python.Current, "current");

    internal sealed record Cases(
        Dictionary<string, Answer> Answers,
        Dictionary<string, Table> Tables,
        Dictionary<string, string> Refusals
    );

    internal sealed record Table(Dictionary<string, JsonElement>[] Rows, string[] Labels);

    internal sealed record Answer(double[][] Points, string[] Labels);
}
