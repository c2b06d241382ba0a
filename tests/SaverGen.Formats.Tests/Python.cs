using System.Diagnostics;

namespace SaverGen.Formats.Tests;

/// <summary>A Python that has certain modules: the system's, or one with their current releases.</summary>
internal sealed class Python(Func<string?> find, string need)
{
    private const string CurrentVariable = "SAVERGEN_CURRENT_PYTHON";

    private readonly Lazy<string?> program = new(find);

    /// <summary>The Python that has the current scikit-learn, pandas, skl2onnx and OpenCV. If it lacks one, its tests fail.</summary>
    public static Python Current { get; } =
        new(
            () => Environment.GetEnvironmentVariable(CurrentVariable),
            $"Needs {CurrentVariable} to name a Python with the current scikit-learn, pandas, skl2onnx and OpenCV."
        );

    /// <summary>The first on the PATH that has the modules. The very first often lacks them while the system's has them.</summary>
    public static Python OnPath(string modules) =>
        new(
            () =>
                (Environment.GetEnvironmentVariable("PATH") ?? "")
                    .Split(Path.PathSeparator)
                    .SelectMany(folder => new[] { Path.Combine(folder, "python3"), Path.Combine(folder, "python.exe") })
                    .FirstOrDefault(path => File.Exists(path) && ProcessResult.Run(path, "-c", $"import {modules}").ExitCode == 0),
            $"Needs a python3 on the PATH that can import {modules}."
        );

    /// <summary>Runs a script, whose path is absolute or in the repository, or skips the test.</summary>
    public ProcessResult Run(string script, params string[] arguments)
    {
        Skip.If(string.IsNullOrEmpty(program.Value), need);
        return ProcessResult.Run(
            new ProcessStartInfo(program.Value, ["-B", Repository.PathOf(script), .. arguments])
            {
                Environment = { ["PYTHONPATH"] = Repository.PathOf("build") },
            }
        );
    }
}
