using System.Diagnostics;
using System.Text.Json;
using SaverGen.Cli.Output;

namespace SaverGen.Cli.Tests;

public sealed class OutputTests : CommandTest
{
    private static readonly string ManyRows = string.Concat(Enumerable.Repeat(FourRows, 25_000));

    [Theory]
    [InlineData("plain", "plain")]
    [InlineData("-1", "-1")]
    [InlineData("+1", "+1")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData(" @x", "' @x")]
    [InlineData("\tx", "\"'\tx\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("say \"a,b\"\n", "\"say \"\"a,b\"\"\n\"")]
    public void Text_in_csv_stays_text(string value, string cell) => Assert.Equal(cell, CsvRowWriter.Escape(value));

    [Fact]
    public void Odd_labels_stay_text_in_every_format()
    {
        string[] labels = ["=1+1", "a\n\u001B[31m\"b\""];
        string model = Line(labels, ["@x", "y", "z"]),
            data = Data("0.9,0.1,0.5\n0.1,0.9,0.5\n");
        Assert.Equal(["=1+1", @"a\n\u001B[31m""b"""], Run("predict", model, data).Succeeded().Lines);
        Assert.Equal(labels, Json("predict", model, data).Each("predicted"));
        string[] csv = Run("verify", model, data, "--linf", "0.1", "--limit", "1", "--format", "csv", "--counterexamples")
            .Succeeded()
            .Lines;
        Assert.Equal("index,label,predicted,verdict,stage,possible,draw,counterexample @x,counterexample y,counterexample z", csv[0]);
        Assert.Matches(@"^0,,'=1\+1,robust,\w+,'=1\+1,false,,,$", csv[1]);
    }

    [Fact]
    public void An_output_file_gets_the_rows_and_the_screen_the_summary()
    {
        string path = Files.Write("out.json", "old");
        Assert.StartsWith("4 samples", Run("verify", Line(), Data(FourRows), "--linf", "0.2", "--output", path).Succeeded().Output);
        Assert.Equal(4, JsonElement.Parse(File.ReadAllText(path)).Samples().Length);
        Assert.Equal(3, Directory.GetFiles(Files.Folder).Length);
    }

    [Fact]
    public void A_late_error_leaves_good_files_as_they_were()
    {
        string path = Files.Write("out.csv", "good"),
            page = Files.Write("page.html", "good");
        Run("verify", Line(), Data(ManyRows + "up,1\n"), "--linf", "0.01", "--output", path, "--report", page)
            .Refused("data.csv(100001)");
        Assert.Equal(["good", "good"], [File.ReadAllText(path), File.ReadAllText(page)]);
        Assert.Equal(4, Directory.GetFiles(Files.Folder).Length);
    }

    [Fact]
    public void An_input_is_never_overwritten()
    {
        string model = Line(),
            data = Data(FourRows);
        string modelText = File.ReadAllText(model);
        Run("predict", model, data, "--output", data).Refused("the same file as the input");
        Run("verify", model, data, "--linf", "1", "--report", model).Refused("the same file as the input");
        Run("convert", model, model).Refused("the same file as the input");
        Assert.Equal([FourRows, modelText], [File.ReadAllText(data), File.ReadAllText(model)]);
    }

    [SkippableFact]
    public void A_link_is_written_through()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need privileges on Windows.");
        string target = Files.Write("target", "old"),
            link = File.CreateSymbolicLink(Files.PathOf("link"), target).FullName;
        Run("predict", Line(), Data(FourRows), "--output", link).Succeeded();
        Assert.Equal("up\ndown\nup\nup\n", File.ReadAllText(target));
        Assert.NotNull(new FileInfo(link).LinkTarget);
    }

    [Fact]
    public void An_interrupted_run_is_a_whole_document_that_says_it_is_partial()
    {
        using var interrupt = new CancellationTokenSource();
        string[] args = ["verify", Line(), Data(ManyRows), "--linf", "0.2", "--format", "json", "--min-robust", "0", "--threads", "1"];
        ProcessResult result = Capture(terminal => Tool.Program.Run(args, terminal), new Tripwire(interrupt), interrupt.Token);

        var document = JsonElement.Parse(result.Output);
        Assert.Equal(130, result.ExitCode);
        Assert.Contains("partial", result.Error);
        Assert.True(document.GetProperty("summary").GetProperty("partial").GetBoolean());
        Assert.InRange(document.Samples().Length, 1, 99_999);
        Assert.Equal([document.Samples().Length], document.GetProperty("summary").Counts("samples"));
        Assert.All(document.Samples(), sample =>
            Assert.Equal(
                sample.GetProperty("index").GetInt32() % 4 == 2 ? "refuted" : "robust",
                sample.GetProperty("verdict").GetString()
            )
        );
    }

    [Fact]
    public void A_partial_result_does_not_replace_a_good_file()
    {
        string path = Files.Write("out.json", "good");
        string[] args = ["verify", Line(), Data(FourRows), "--linf", "0.2", "--output", path];
        Assert.Equal(130, Capture(terminal => Tool.Program.Run(args, terminal), interrupt: new(canceled: true)).ExitCode);
        Assert.Equal("good", File.ReadAllText(path));
        Assert.Contains("\"partial\":true", File.ReadAllText(Files.PathOf("out.partial.json")));
    }

    [Fact]
    public void A_report_with_no_time_left_keeps_its_counts_and_says_what_it_lacks()
    {
        string page = Files.Write("page.html", "good");
        string[] args = ["verify", Line(), Data(FourRows), "--linf", "0.2", "--summary", "--report", page];

        // The summary is printed between the rows and the report.
        using var overdue = new CancellationTokenSource();
        var terminal = new Hosting.Terminal(() => Stream.Null, new Tripwire(overdue), Stream.Null)
        {
            Interrupt = new(overdue.Token, overdue.Token),
        };
        Assert.Equal((130, "good"), (Tool.Program.Run(args, terminal), File.ReadAllText(page)));
        string partial = File.ReadAllText(Files.PathOf("page.partial.html"));
        Assert.All(["<td>3</td>", "Some may be left out", "importance is left out"], part => Assert.Contains(part, partial));
    }

    // SIGTERM and not SIGINT, which a shell makes its background jobs ignore. One handler serves both.
    [SkippableFact]
    public async Task A_signal_ends_the_real_program_with_its_finished_rows()
    {
        string shell = Repository.Peer("sh");
        ProcessStartInfo start = ToolProcess("verify", Line(), "-", "--linf", "0.2", "--format", "json");
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;

        // The run cannot finish by itself, because its input stays open.
        Task<string?> first = process.StandardOutput.ReadLineAsync();
        Task<string> rest = first.ContinueWith(_ => process.StandardOutput.ReadToEnd(), TaskScheduler.Default);
        await process.StandardInput.WriteAsync(ManyRows);
        await first;
        ProcessResult.Run(shell, "-c", $"kill -TERM {process.Id}").Succeeded();
        var document = JsonElement.Parse(await first + await rest.WaitAsync(TimeSpan.FromMinutes(1)));
        await process.WaitForExitAsync();
        Assert.Equal(130, process.ExitCode);
        Assert.NotEmpty(document.Samples());
        Assert.True(document.GetProperty("summary").GetProperty("partial").GetBoolean());
    }

    /// <summary>Interrupts the run when its first results appear.</summary>
    private sealed class Tripwire(CancellationTokenSource interrupt) : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            base.Write(buffer);
            if (Length > 0)
            {
                interrupt.Cancel();
            }
        }
    }
}
