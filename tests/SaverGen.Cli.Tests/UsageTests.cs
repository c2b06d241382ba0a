using System.Text.RegularExpressions;

namespace SaverGen.Cli.Tests;

public sealed partial class UsageTests : CommandTest
{
    [Theory]
    [InlineData("say what may change")]
    [InlineData("one kind of region", "--linf", "1", "--frame", "1")]
    [InlineData("not negative", "--linf", "-0.1")]
    [InlineData("'NaN'", "--linf", "NaN")]
    [InlineData("decimal points", "--linf", "0,05")]
    [InlineData("cannot be negative", "--feature-radii", "1,-1,1")]
    [InlineData("the model has 3 features", "--feature-radii", "1,1")]
    [InlineData("neither a file nor a list", "--feature-radii", "radii.txt")]
    [InlineData("--image", "--frame", "1")]
    [InlineData("4 pixels", "--frame", "1", "--image", "2x2")]
    [InlineData("LO:HI", "--linf", "1", "--clip", "1:0")]
    [InlineData("interval, raf, hybrid, taylor, refined", "--linf", "1", "--method", "best")]
    [InlineData("--threads", "--linf", "1", "--threads", "0")]
    [InlineData("--limit", "--linf", "1", "--limit", "1.5")]
    [InlineData("K from 1 to N", "--linf", "1", "--shard", "0/2")]
    [InlineData("from 0 to 1", "--linf", "1", "--min-robust", "90")]
    [InlineData("is not an encoding", "--linf", "1", "--encoding", "klingon")]
    [InlineData("'nine' is not a column", "--linf", "1", "--label", "nine")]
    [InlineData("'--lnif' is not an option", "--lnif", "1")]
    [InlineData("argument missing for option: '--linf'", "--linf")]
    [InlineData("'--linf' expects a single argument", "--linf", "1", "--linf", "2")]
    [InlineData("no such file", "--regions", "absent.txt")]
    [InlineData("no such file", "--linf", "1", "--range", "absent.txt")]
    [InlineData("does not exist", "--linf", "1", "--report", "absent/page.html")]
    public void Bad_usage_exits_with_2_and_says_why(string cause, params string[] flags)
    {
        ProcessResult result = Run(["verify", Line(), Data(FourRows), .. flags]);
        result.Refused(cause);
        Assert.Empty(result.Output);
    }

    [Fact]
    public void Missing_pieces_are_named()
    {
        Run("prove").Refused("'prove' is not a command");
        Run("predict", Line()).Refused("DATA is missing", "savergen predict --help");
        Run("predict", Files.PathOf("absent"), Data(FourRows)).Refused("absent: there is no such file");
        Run("predict", Line(), Files.Folder).Refused("folder");
        Run("predict", Line(), "").Refused("no such file");
        Run("predict", Data(FourRows), Line()).Refused("data.csv(1)");
        Assert.Equal(2, Run().ExitCode);
    }

    [Fact]
    public void Every_command_has_examples_and_every_flag_is_in_the_manual()
    {
        string manual = string.Concat(
            new[] { "commands", "data", "saver" }.Select(page => File.ReadAllText(Repository.PathOf($"docs/{page}.md")))
        );
        foreach (string command in new[] { "verify", "predict", "radius", "inspect", "convert", "exporter", "saver", "bench" })
        {
            string help = (command == "bench" ? RunFixed(Line(), command, "--help") : Run(command, "--help")).Succeeded().Output;
            Assert.Matches($@"Examples:\s+(savergen|verifier) {command} ", help);
            Assert.Subset(Flags(manual), Flags(help));
        }
    }

    private static HashSet<string> Flags(string text) => [.. FlagName().Matches(text).Select(flag => flag.Value)];

    [GeneratedRegex(@"--[a-z][a-z-]+\b")]
    private static partial Regex FlagName();
}
