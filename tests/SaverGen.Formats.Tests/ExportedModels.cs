using System.Diagnostics;
using System.Text.Json;

namespace SaverGen.Formats.Tests;

/// <summary>What export_cases.py writes, made once for all the tests that read it.</summary>
public sealed class ExportedModels : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Lazy<Cases> cases;

    /// <summary>The first Python on the PATH often lacks scikit-learn while the system's has it.</summary>
    private readonly Lazy<string?> python = new(() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => new[] { Path.Combine(folder, "python3"), Path.Combine(folder, "python.exe") })
            .FirstOrDefault(path => File.Exists(path) && ProcessResult.Run(path, "-c", "import sklearn, pandas, imblearn").ExitCode == 0)
    );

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

    internal ProcessResult RunPython(string script, params string[] arguments)
    {
        Skip.If(python.Value is null, "Needs a python3 with scikit-learn, pandas and imbalanced-learn on the PATH.");
        return ProcessResult.Run(
            new ProcessStartInfo(python.Value, ["-B", Repository.PathOf(script), .. arguments])
            {
                Environment = { ["PYTHONPATH"] = Repository.PathOf("build") },
            }
        );
    }

    internal sealed record Cases(Dictionary<string, Answer> Answers, Dictionary<string, Table> Tables, Dictionary<string, string> Refusals);

    internal sealed record Table(Dictionary<string, JsonElement>[] Rows, string[] Labels);

    internal sealed record Answer(double[][] Points, string[] Labels);
}
