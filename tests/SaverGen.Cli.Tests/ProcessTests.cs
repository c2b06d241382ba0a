using System.Diagnostics;

namespace SaverGen.Cli.Tests;

/// <summary>The real program, when its streams or its memory fail it.</summary>
public sealed class ProcessTests : CommandTest
{
    [SkippableFact]
    public void An_endless_run_stops_when_its_reader_has_gone()
    {
        Repository.Peer("timeout");
        string code = Files.PathOf("code");
        string script = $"yes 1,0,0 2>/dev/null | (timeout 60 \"$@\"; echo $? >'{code}') | head -n 2";
        ProcessResult result = Shell(script, "predict", Line(), "-");
        Assert.Equal(("up\nup\n", "", "141\n"), (result.Output, result.Error, File.ReadAllText(code)));
    }

    [Fact]
    public void A_run_that_writes_a_file_outlives_its_reader()
    {
        string[] args = ["predict", Line(), Data(FourRows), "--output", Files.PathOf("labels")];
        var terminal = new Hosting.Terminal(() => Stream.Null, Stream.Null, Stream.Null) { OutputIsAbandoned = () => true };
        Assert.Equal(0, Tool.Program.Run(args, terminal));
        Assert.Equal("up\ndown\nup\nup\n", File.ReadAllText(Files.PathOf("labels")));
    }

    [SkippableTheory]
    [InlineData("2>&-")]
    [InlineData("2>/dev/full")]
    public void A_broken_standard_error_changes_neither_results_nor_exit_code(string redirection)
    {
        Skip.IfNot(File.Exists("/dev/full"), "Needs /dev/full.");
        ProcessResult withNote = Shell("\"$@\" " + redirection, "predict", Line(), Data("A title\n" + FourRows));
        Assert.Equal(["up", "down", "up", "up"], withNote.Succeeded().Lines);
        Assert.Equal(2, Shell("\"$@\" " + redirection, "predict", Line(), Data("up,1\n")).ExitCode);
    }

    [SkippableTheory]
    [InlineData(">&-")]
    [InlineData(">/dev/full")]
    public void A_broken_standard_output_is_an_error(string redirection)
    {
        Skip.IfNot(File.Exists("/dev/full"), "Needs /dev/full.");
        Shell("\"$@\" " + redirection, "predict", Line(), Data(FourRows)).Refused("cannot write to standard output");
    }

    [Fact]
    public void Running_out_of_memory_is_an_error_with_a_message()
    {
        ProcessStartInfo start = ToolProcess("predict", Files.Write("rbf", TinyRbf), Data("1 1:1\n"), "--features", "16000000");
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x4000000";
        ProcessResult.Run(start).Refused("out of memory");
    }
}
