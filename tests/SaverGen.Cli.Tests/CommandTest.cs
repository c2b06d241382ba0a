using System.Diagnostics;
using System.Text;
using System.Text.Json;
using SaverGen.Cli.Hosting;
using SaverGen.Models;

namespace SaverGen.Cli.Tests;

/// <summary>Runs commands in this process, on files in a folder of the test's own.</summary>
public abstract class CommandTest : IDisposable
{
    /// <summary>
    /// For <see cref="Line"/>. The rows keep their labels up to radii 0.4, 0.3, 0.1 and 0.25; the last is misclassified.
    /// </summary>
    protected const string FourRows = "up,0.9,0.1,0.5\ndown,0.2,0.8,0.5\nup,0.6,0.4,0.5\ndown,0.75,0.25,0.5\n";

    /// <summary>In LIBSVM's format: 1 near (1, 0) and -1 near (0, 1) or, through its rho, far from both.</summary>
    protected const string TinyRbf =
        "svm_type c_svc\nkernel_type rbf\ngamma 1\nnr_class 2\ntotal_sv 2\nrho 0.1\nlabel 1 -1\nnr_sv 1 1\nSV\n1 1:1\n-1 2:1\n";

    private protected Scratch Files { get; } = new();

    /// <summary>What the next command reads as standard input.</summary>
    protected byte[] Input { get; set; } = [];

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Sample(string name) => Repository.PathOf("samples/models/" + name);

    /// <summary>A model of three features that gives its first label where the first exceeds the second.</summary>
    protected string Line(string[]? labels = null, string[]? names = null)
    {
        var header = new ModelHeader("test", labels ?? ["up", "down"], 3, new(KernelKind.Linear), new(Scheme.OneVsOne, false, false))
        {
            ColumnNames = names ?? [],
        };
        using var text = new StringWriter();
        ModelFile.Write(
            new SvmModel(header, new([0, 2], [0, 1], [1, -1]), new([0, 1], [0], [1]), [0]) { VectorsAreWeights = true },
            text
        );
        return Files.Write("line.svm", text.ToString());
    }

    protected string Data(string text) => Files.Write("data.csv", text);

    private protected ProcessResult Run(params string[] args) => Capture(terminal => Tool.Program.Run(args, terminal));

    /// <summary>Runs the commands of a compiled verifier, whose model is fixed.</summary>
    private protected ProcessResult RunFixed(string model, params string[] args) =>
        Capture(terminal => VerifierCommands.Run(new(SvmVerifier.Load(model)), "verifier", args, terminal));

    private protected ProcessResult Capture(
        Func<Terminal, int> run,
        MemoryStream? output = null,
        CancellationToken interrupt = default
    )
    {
        output ??= new();
        var error = new MemoryStream();
        int exitCode = run(new Terminal(() => new MemoryStream(Input), output, error) { Interrupt = new(interrupt, default) });
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    protected JsonElement Json(params string[] args) => JsonElement.Parse(Run([.. args, "--format", "json"]).Succeeded().Output);

    /// <summary>The report of a run of <c>verify</c>.</summary>
    protected string Page(params string[] args)
    {
        Run(["verify", .. args, "--summary", "--report", Files.PathOf("page.html")]).Succeeded();
        return File.ReadAllText(Files.PathOf("page.html"));
    }

    /// <summary>The real program, for what only a process of its own can show.</summary>
    protected static ProcessStartInfo ToolProcess(params string[] args) =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(Tool.Program).Assembly.Location, .. args]);

    /// <summary>Runs a script in the test's folder, where <c>"$@"</c> is the real program with these arguments.</summary>
    private protected ProcessResult Shell(string script, params string[] args)
    {
        ProcessStartInfo tool = ToolProcess(args);
        return ProcessResult.Run(
            new ProcessStartInfo(Repository.Peer("sh"), ["-c", script, "sh", tool.FileName, .. tool.ArgumentList])
            {
                WorkingDirectory = Files.Folder,
            }
        );
    }
}

internal static class ResultAssertions
{
    /// <summary>Asserts that the input was refused with one error line that has each of the <paramref name="parts"/>.</summary>
    public static void Refused(this ProcessResult result, params string[] parts)
    {
        Assert.True(result.ExitCode == 2, $"Exit code {result.ExitCode}\n{result.Output}\n{result.Error}");
        string error = Assert.Single(result.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(parts, part => Assert.True(error.Contains(part, StringComparison.Ordinal), $"'{part}' is not in: {error}"));
    }

    public static JsonElement[] Samples(this JsonElement document) => [.. document.GetProperty("samples").EnumerateArray()];

    public static string[] Each(this JsonElement document, string field) =>
        [.. document.Samples().Select(sample => sample.GetProperty(field).ToString())];

    public static int[] Counts(this JsonElement summary, params string[] fields) =>
        [.. fields.Select(field => summary.GetProperty(field).GetInt32())];

    public static double[] Point(this JsonElement sample) =>
        [.. sample.GetProperty("counterexample").EnumerateArray().Select(value => value.GetDouble())];
}
