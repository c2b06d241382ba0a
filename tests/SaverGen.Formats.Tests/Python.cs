using System.Diagnostics;

namespace SaverGen.Formats.Tests;

/// <summary>A Python that has certain modules. The first on the PATH often lacks them while the system's has them.</summary>
internal sealed class Python(string modules)
{
    private readonly Lazy<string?> program = new(() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => new[] { Path.Combine(folder, "python3"), Path.Combine(folder, "python.exe") })
            .FirstOrDefault(path => File.Exists(path) && ProcessResult.Run(path, "-c", $"import {modules}").ExitCode == 0)
    );

    /// <summary>Runs one of the repository's scripts, or skips the test.</summary>
    public ProcessResult Run(string script, params string[] arguments)
    {
        Skip.If(program.Value is null, $"Needs a python3 on the PATH that can import {modules}.");
        return ProcessResult.Run(
            new ProcessStartInfo(program.Value, ["-B", Repository.PathOf(script), .. arguments])
            {
                Environment = { ["PYTHONPATH"] = Repository.PathOf("build") },
            }
        );
    }
}
