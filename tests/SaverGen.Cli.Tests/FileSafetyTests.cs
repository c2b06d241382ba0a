using System.Text.Json;

namespace SaverGen.Cli.Tests;

/// <summary>No output replaces another file of the run, or is left half written. These use only the real program.</summary>
public sealed class FileSafetyTests : CommandTest
{
    private const string Labels = "up\ndown\nup\nup\n";

    // A write past 32 kB then fails as on a full disk. The runtime must not need a large file of its own for compiled code.
    private const string SmallDisk = "export DOTNET_EnableWriteXorExecute=0; ulimit -f 64; ";

    private static readonly string ManyRows = string.Concat(Enumerable.Repeat(FourRows, 25_000));

    public FileSafetyTests()
    {
        Line();
        Data(FourRows);
    }

    [SkippableTheory]
    [InlineData("data.csv", "ln -s . link", "predict line.svm data.csv --output link/data.csv")]
    [InlineData("data.csv", "ln -s . link", "radius line.svm link/data.csv --output data.csv")]
    [InlineData("data.csv", "ln data.csv hard", "importance line.svm data.csv --linf 1 --report hard")]
    [InlineData("data.csv", "", "predict line.svm - --output data.csv <data.csv")]
    [InlineData("data.csv", "", "predict line.svm data.csv --output /dev/fd/3 3>>data.csv")]
    [InlineData("data.csv", "", "predict line.svm data.csv >>data.csv")]
    [InlineData("data.csv", "mkdir a b; ln -s ../a b/link; ln -s ../data.csv a/up", "predict line.svm data.csv --output b/link/up")]
    [InlineData("data.csv", "ln -s . link", "saver line.svm data.csv --counterexamples-file link/data.csv")]
    [InlineData("line.svm", "ln -s . link", "verify line.svm data.csv --linf 1 --report link/line.svm")]
    [InlineData("line.svm", "ln -s . link", "convert line.svm link/line.svm")]
    [InlineData("line.svm", "", "inspect line.svm >>line.svm")]
    [InlineData("range", "ln -s . link", "convert rbf link/range --range range")]
    [InlineData("boxes", "", "verify line.svm data.csv --regions - --output boxes <boxes")]
    [InlineData("radii", "ln radii hard", "verify line.svm data.csv --feature-radii radii --output hard")]
    [InlineData("labels-idx1", "", "predict line.svm images-idx3 --output labels-idx1")]
    public void An_input_is_kept_however_it_is_reached(string input, string setUp, string command)
    {
        Files.Write("rbf", TinyRbf);
        Files.Write("range", "x\n0 1\n1 0 2\n2 0 2\n");
        Files.Write("boxes", string.Concat(Enumerable.Repeat("0 1 0 1 0 1\n", 4)));
        Files.Write("radii", "1 1 1\n");
        Files.Write("images-idx3", [0, 0, 8, 3, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 3, 1, 0, 0]);
        Files.Write("labels-idx1", [0, 0, 8, 1, 0, 0, 0, 1, 1]);
        string before = Text(input);
        Shell($"{setUp}\n\"$@\" {command}").Refused("cannot write to", "the same file as");
        Assert.Equal(before, Text(input));
        AssertNoDraft();
    }

    [SkippableTheory]
    [InlineData("ln -s . link", "--output out --report link/out", "the output out")]
    [InlineData("ln -s out link", "--output link --report out", "the output link")]
    [InlineData("echo old >out; ln out hard", "--output out --report hard", "the output out")]
    [InlineData("", "--report out >out", "standard output")]
    public void Two_outputs_are_never_one_file(string setUp, string flags, string other)
    {
        Shell($"{setUp}\n\"$@\" verify line.svm data.csv --linf 1 {flags}").Refused("the same file as " + other);
        AssertNoDraft();
    }

    [SkippableTheory]
    [InlineData("mkdir -p a b/c; ln -s ../../a b/c/link; ln -s ../got a/up; \"$@\" b/c/link/up", Labels)]
    [InlineData(": >got; exec 3<got; \"$@\" got; cat <&3 >held; mv held got", Labels)]
    [InlineData("{ echo before >&3; \"$@\" /dev/fd/3; echo after >&3; } 3>got", "before\n" + Labels + "after\n")]
    [InlineData("mkfifo pipe; cat pipe >got & \"$@\" pipe; wait", Labels)]
    public void Links_descriptors_and_pipes_get_the_result(string script, string expected)
    {
        Shell(script, "predict", "line.svm", "data.csv", "--output").Succeeded();
        Assert.Equal(expected, Text("got"));
    }

    [SkippableFact]
    public void A_device_may_take_every_output() =>
        Shell("\"$@\" verify line.svm data.csv --linf 1 --output /dev/null --report /dev/null >/dev/null").Succeeded();

    [SkippableTheory]
    [InlineData("")]
    [InlineData("good")]
    public void A_full_disk_leaves_the_old_file_and_names_it(string old)
    {
        Data(ManyRows);
        Files.Write("out.csv", old);
        ProcessResult result = Shell(SmallDisk + "\"$@\" predict line.svm data.csv --output out.csv");
        result.Refused("cannot write to out.csv: ");
        Assert.DoesNotContain(".savergen", result.Error);
        Assert.Equal(old, Text("out.csv"));
        AssertNoDraft();
    }

    [SkippableFact]
    public void A_copy_that_does_not_fit_is_taken_back()
    {
        string almostFull = new('x', (64 * 512) - 5);
        Files.Write("log", almostFull);
        Shell(SmallDisk + "\"$@\" predict line.svm data.csv --output /dev/fd/3 3>>log").Refused("cannot write to /dev/fd/3: ");
        Assert.Equal(almostFull, Text("log"));
    }

    [SkippableTheory]
    [InlineData("", "none/out", "its folder does not exist")]
    [InlineData("ln -s a b; ln -s b a", "a", "its links lead in a circle")]
    [InlineData("", "/dev/fd/900", "that descriptor is not open")]
    [InlineData("", "data.csv/out", "its folder does not exist")]
    public void A_destination_that_cannot_be_is_named(string setUp, string path, string cause) =>
        Shell($"{setUp}\n\"$@\" convert line.svm {path}").Refused($"cannot write to {path}: {cause}");

    [SkippableFact]
    public void A_partial_result_replaces_neither_an_input_nor_the_other_output()
    {
        string model = Text("line.svm");
        Files.Write("out.partial.json", model);
        Assert.Equal(130, Signal("TERM", "verify out.partial.json - --linf 1 --output out.json --report out.partial-2.json"));
        Assert.Equal(model, Text("out.partial.json"));
        Assert.True(JsonElement.Parse(Text("out.partial-3.json")).GetProperty("summary").GetProperty("partial").GetBoolean());
        AssertNoDraft();
    }

    [SkippableFact]
    public void A_signal_leaves_no_copy_of_a_piped_archive()
    {
        Files.Write("data.csv", [(byte)'P', (byte)'K', 3, 4, .. new byte[1 << 20]]);
        Shell(
            """
            mkdir temporary; mkfifo rows
            TMPDIR=temporary DOTNET_EnableDiagnostics=0 "$@" predict line.svm - <rows &
            exec 3>rows; cat data.csv >&3; kill -TERM $!; wait $!
            """
        );
        Assert.Empty(Directory.GetFiles(Files.PathOf("temporary")));
    }

    [SkippableFact]
    public void A_closed_terminal_leaves_no_draft()
    {
        Assert.Equal(130, Signal("HUP", "predict line.svm - --output out.csv"));
        AssertNoDraft();
    }

    // Opening a pipe that has no reader waits for ever, after the rows, just where a slow report is drawn.
    [SkippableFact]
    public void A_signal_during_the_report_leaves_the_results_and_no_draft()
    {
        ProcessResult result = Shell(
            """
            mkfifo page
            TMPDIR=. DOTNET_EnableDiagnostics=0 "$@" verify line.svm data.csv --linf 1 --output out.csv --report page >summary &
            until [ -s summary ] || ! kill -0 $!; do sleep 0.1; done
            kill -TERM $!; wait $!
            """
        );
        Assert.Equal(130, result.ExitCode);
        Assert.Equal(5, Text("out.csv").Count(c => c == '\n'));
        AssertNoDraft();
    }

    [SkippableFact]
    public void A_signal_ends_a_run_whose_reader_has_stalled()
    {
        Data(ManyRows);
        ProcessResult result = Shell(
            """
            mkfifo pipe
            "$@" verify line.svm data.csv --linf 0.01 --format json --report page.html >pipe &
            exec 3<pipe; read first <&3
            kill -TERM $!; wait $!
            """
        );
        Assert.Equal(130, result.ExitCode);
        AssertNoDraft();
    }

    private string Text(string name) => File.ReadAllText(Files.PathOf(name));

    private void AssertNoDraft() => Assert.Empty(Directory.GetFiles(Files.Folder, ".savergen*", SearchOption.AllDirectories));

    /// <summary>Signals a command that has read many rows from a pipe that stays open. Returns its exit code.</summary>
    private int Signal(string signal, string command)
    {
        Data(ManyRows);
        string start = $"mkfifo rows; \"$@\" {command} <rows >/dev/null &";
        return Shell($"{start} exec 3>rows; cat data.csv >&3; kill -{signal} $!; wait $!").ExitCode;
    }
}
