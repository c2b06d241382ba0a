using System.Globalization;

namespace SaverGen.Cli.Tests;

public sealed class SaverCommandTests : CommandTest
{
    /// <summary>In SAVer's format: each of three classes wins one pair, whatever the sample.</summary>
    internal const string Cycle = "ovo 1 3\nlinear\na 1 b 1 c 1\n0 0 0\n0 0 0\n1\n1\n1\n1 -1 1\n";

    /// <summary>In SAVer's format: <c>a</c> near (1, 0) and <c>b</c> near (0, 1).</summary>
    internal const string Rbf = "ovo 2 2\nrbf 1\na 1 b 1\n1 -1\n1 0\n0 1\n0\n";

    internal const string Rows = "# 3 2\na,0.9,0.1\na,0.52,0.48\na,0.1,0.9\n";

    internal static string Executable
    {
        get
        {
            string? path = Environment.GetEnvironmentVariable("SAVER_EXECUTABLE");
            Skip.IfNot(File.Exists(path), "Needs SAVer: set SAVER_EXECUTABLE to its path.");
            return path;
        }
    }

    [Fact]
    public void The_table_is_savers()
    {
        string model = Files.Write("m.dat", Rbf),
            data = Data(Rows),
            both = $"{model}\t{data}";
        string[] lines = Run("saver", model, data, "raf", "l_inf", "0.05").Succeeded().Lines;
        Assert.Equal(
            [
                "Classifier\tDtaset\tID\tEpsilon\tLabel\tConcrete\tAbstract",
                both + "\t0\t0.050000\ta\ta\ta",
                both + "\t1\t0.050000\ta\ta\ta,b",
                both + "\t2\t0.050000\ta\tb\tb",
                "[SUMMARY]\tSize\tEpsilon\tAvg. Time (ms)\tCorrect\tRobust\tCond. robust",
            ],
            lines[..^1]
        );
        Assert.Matches(@"^\[SUMMARY\]\t3\t 0\.05\t \d+\.\d{6}\t 2\t 2\t 1$", lines[^1]);
        Assert.Matches(@"^\[SUMMARY\]\t3\t 0\.01\t \S+\t 2\t 3\t 2$", Run("saver", model, data).Succeeded().Lines[^1]);
    }

    [Fact]
    public void Counterexamples_add_a_column_and_fill_the_file()
    {
        string found = Files.PathOf("found.csv");
        string[] lines = Run("saver", Files.Write("m.dat", Rbf), Data(Rows), "raf", "l_inf", "0.05", "--counterexamples-file", found)
            .Succeeded()
            .Lines;
        Assert.Equal(["Counterexample", "NONE", "FOUND", "NONE", "Counterexamples", " 1"], lines.Select(line => line.Split('\t')[^1]));
        double[] row =
        [
            .. Assert.Single(File.ReadAllLines(found)).Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        Assert.True(row is [1, >= 0.469 and double x, <= 0.531 and double y] && x <= y);
    }

    [Theory]
    [InlineData(1, 0, "a,b")]
    [InlineData(0, 1, "a")]
    public void A_frame_reaches_the_last_column_only_if_it_has_a_width(int columns, int rows, string possible)
    {
        // Three by three pixels, of which only the right one in the middle row counts.
        string model = Files.Write("m.dat", "ovo 9 2\nlinear\na 1 b 1\n1 -1\n0 0 0 0 0 1 0 0 0\n0 0 0 0 0 0 0 0 0\n-0.5\n");
        ProcessResult result = Run(
            "saver",
            model,
            Data("# 1 9\na,0,0,0,0,0,1,0,0,0\n"),
            "hybrid",
            "frame",
            "1",
            "3",
            "3",
            $"{columns}",
            $"{rows}"
        );
        Assert.Equal(possible, result.Succeeded().Lines[1].Split('\t')[^1]);
    }

    [Fact]
    public void Boxes_draws_and_a_short_header_are_taken_as_saver_takes_them()
    {
        string boxes = Files.Write("boxes", "0 1 0 1\n0.52 0.6 0.4 0.48\n");
        ProcessResult result = Run(
                "saver",
                Files.Write("m.dat", Rbf),
                Data(Rows.Replace("# 3", "# 2", StringComparison.Ordinal)),
                "hybrid",
                "from_file",
                boxes
            )
            .Succeeded();
        Assert.Equal(["a,b", "a"], result.Lines[1..^2].Select(line => line.Split('\t')[^1]));
        Assert.Contains("more follow", result.Error);
        Assert.EndsWith("\ta\ta,b,c\ta,b,c", Run("saver", Files.Write("c.dat", Cycle), Data("# 1 1\na,0.5\n")).Succeeded().Lines[1]);
    }

    [Fact]
    public void Debug_output_shows_each_score_within_its_bounds() =>
        Assert.Matches(
            @"^0 - 1:\t0\.782300\t\[0\.7\d+, 0\.\d+\]\tsound$",
            Run("saver", Files.Write("m.dat", Rbf), Data(Rows), "--debug-output").Succeeded().Lines[2]
        );

    [Theory]
    [InlineData("not a method", "zonotope")]
    [InlineData("not negative", "raf", "l_inf", "-1")]
    [InlineData("expected l_inf", "raf", "l_one", "1")]
    [InlineData("expected l_inf", "raf", "frame", "1", "2")]
    [InlineData("4 pixels", "raf", "frame", "1", "2", "2", "1", "1")]
    public void Bad_arguments_are_refused(string cause, params string[] words) =>
        Run(["saver", Files.Write("m.dat", Rbf), Data(Rows), .. words]).Refused(cause);

    [SkippableTheory]
    [InlineData("interval", "0.05")]
    [InlineData("raf", "0.00001")]
    public void Saver_itself_prints_the_same(string method, string epsilon)
    {
        string[] args = [Files.Write("m.dat", Rbf), Data(Rows), method, "l_inf", epsilon];
        static IEnumerable<string> WithoutTime(string[] lines) =>
            [.. lines[..^1], .. lines[^1].Split('\t').Where((_, cell) => cell != 3)];
        Assert.Equal(
            WithoutTime(ProcessResult.Run(Executable, args).Succeeded().Lines),
            WithoutTime(Run(["saver", .. args]).Succeeded().Lines)
        );
    }
}
