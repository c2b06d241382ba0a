using System.Globalization;
using System.Text.Json;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Tests;

public sealed class VerifyTests : CommandTest
{
    private static readonly string[] Tally =
    [
        "samples",
        "correct",
        "wrong",
        "robust",
        "robustCorrect",
        "robustWrong",
        "refuted",
        "refutedCorrect",
        "unknown",
    ];

    [Fact]
    public void Json_has_the_verdicts_and_their_counts()
    {
        JsonElement result = Json("verify", Line(), Data(FourRows), "--linf", "0.2", "--counterexamples");
        Assert.Equal(["0", "1", "2", "3"], result.Each("index"));
        Assert.Equal(["up", "down", "up", "down"], result.Each("label"));
        Assert.Equal(["up", "down", "up", "up"], result.Each("predicted"));
        Assert.Equal(["robust", "robust", "refuted", "robust"], result.Each("verdict"));
        Assert.Equal(["[\"up\"]", "[\"down\"]", "[\"up\",\"down\"]", "[\"up\"]"], result.Each("possible"));
        Assert.Equal("attack", result.Each("stage")[2]);

        double[] point = Assert.Single(result.Samples(), sample => sample.TryGetProperty("counterexample", out _)).Point();
        Assert.True(point[0] <= point[1] && point[0] >= 0.399 && point[1] <= 0.601);

        JsonElement summary = result.GetProperty("summary");
        Assert.Equal([4, 3, 1, 3, 2, 1, 1, 1, 0], summary.Counts(Tally));
        Assert.Equal(
            ("refined", "generic", false),
            (
                summary.GetProperty("method").GetString(),
                summary.GetProperty("engine").GetString(),
                summary.GetProperty("partial").GetBoolean()
            )
        );
        Assert.Equal(Environment.ProcessorCount, summary.GetProperty("threads").GetInt32());
    }

    [Fact]
    public void The_text_summary_shows_each_denominator()
    {
        string[] lines = Run("verify", Line(), Data(FourRows), "--linf", "0.2", "--summary").Succeeded().Lines;
        Assert.Equal("4 samples, with each feature within 0.2 of its value:", lines[0]);
        Assert.Contains(lines, line => line.StartsWith("  provable robustness     2 of 3 (66.7%)", StringComparison.Ordinal));
        Assert.Contains(lines, line => line.StartsWith("  provable vulnerability  1 of 1 (100.0%)", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sweep_gives_what_separate_runs_give()
    {
        string model = Line(),
            data = Data(FourRows);
        JsonElement sweep = Json("verify", model, data, "--linf", "0.35,0.05,0.2,0.05");
        JsonElement[] summaries = [.. sweep.GetProperty("sweep").EnumerateArray()];
        Assert.Equal([4, 3, 1], summaries.Select(summary => summary.GetProperty("robust").GetInt32()));
        Assert.Equal(summaries[2].Counts(Tally), sweep.GetProperty("summary").Counts(Tally));
        foreach (JsonElement summary in summaries)
        {
            string radius = summary.GetProperty("radius").ToString();
            JsonElement alone = Json("verify", model, data, "--linf", radius);
            Assert.Equal(alone.GetProperty("summary").Counts(Tally), summary.Counts(Tally));
            Assert.Equal(alone.Each("verdict"), sweep.Each("verdict").Where((_, row) => sweep.Each("radius")[row] == radius));
        }
    }

    [Theory]
    [InlineData("robust", "--feature-radii", "0.5,0.2,9")]
    [InlineData("refuted", "--feature-radii", "0.5,0.4,0")]
    [InlineData("robust", "--feature-radii", "1,3,9", "--linf", "0.19")]
    [InlineData("refuted", "--feature-radii", "1,3,9", "--linf", "0.21")]
    [InlineData("robust", "--linf", "0", "--clip", "-1:1")]
    [InlineData("robust", "--frame", "0", "--image", "1x3")]
    [InlineData("refuted", "--frame", "1", "--image", "1x3")]
    public void Regions_mean_what_they_say(string verdict, params string[] region) =>
        Assert.Equal([verdict], Json(["verify", Line(), Data("up,0.9,0.1,0.5\n"), .. region]).Each("verdict"));

    [Fact]
    public void Clipping_keeps_the_counterexample_in_range()
    {
        double[] Point(params string[] clip) =>
            Json(["verify", Line(), Data("up,0.9,0.1,0.5\n"), "--linf", "5", "--counterexamples", .. clip]).Samples()[0].Point();
        Assert.Contains(Point(), value => value is < 0 or > 1);
        Assert.Equal([true, true, true], Point("--clip", "0:1").Select(value => value is >= 0 and <= 1));
        Run("verify", Line(), Data(FourRows), "--linf", "0.1", "--clip", "0.1:0.85")
            .Refused("data.csv(1)", "feature 1 is 0.9, outside the clip range [0.1, 0.85]");
    }

    [Fact]
    public void A_region_file_stays_in_step_with_the_rows_of_a_shard()
    {
        string boxes = Files.Write("boxes", "sep=,\n0.8 1 0 0.2 0 1\n\n0,1,0,1,0,1\n0 1 0 1 0 1\n0.7\t0.8\t0.2\t0.3\t5\t6\n");
        Assert.Equal(
            ["robust", "refuted", "refuted", "robust"],
            Json("verify", Line(), Data(FourRows), "--regions", boxes).Each("verdict")
        );
        Assert.Equal(
            ["refuted", "robust"],
            Json("verify", Line(), Data(FourRows), "--regions", boxes, "--shard", "2/2").Each("verdict")
        );
    }

    [Theory]
    [InlineData("0 1 0 1 0 1\n", "boxes(1)", "ends after 1 region")]
    [InlineData("0 1 0 1 0 1\n0 1 0 1 0 1\n0 1 0 1 0 1\n", "boxes(3)", "more regions")]
    [InlineData("0 1 0 1 0 1\n0 1 0 1 0\n", "boxes(2)", "5 numbers")]
    [InlineData("0 1 2 1 0 1\n", "boxes(1)", "feature 2 has bounds 2 and 1")]
    [InlineData("0 1 nan 1 0 1\n", "boxes(1)", "not a finite number")]
    [InlineData("0,1 0,2 0,3\n", "boxes(1)", "decimal comma")]
    [InlineData("#DIV/0!,1,0,1,0,1\n", "boxes(1)", "'#DIV/0!'")]
    public void A_bad_region_file_is_refused(string text, string place, string cause) =>
        Run("verify", Line(), Data("up,0.9,0.1,0.5\nup,0.9,0.1,0.5\n"), "--regions", Files.Write("boxes", text)).Refused(place, cause);

    [Theory]
    [InlineData("0.2", "0.5", 0)]
    [InlineData("0.2", "0.51", 1)]
    [InlineData("0.05", "0.75", 0)]
    [InlineData("0.05,0.2", "0.75", 1)]
    public void The_threshold_counts_samples_that_are_correct_and_robust(string radii, string share, int exitCode)
    {
        ProcessResult result = Run("verify", Line(), Data(FourRows), "--linf", radii, "--min-robust", share);
        Assert.Equal(exitCode, result.ExitCode);
        Assert.Equal(
            exitCode == 1,
            result.Error.Contains("2 of 4 samples (50.0%) are correct and robust at 0.2", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Samples_without_labels_are_neither_correct_nor_wrong()
    {
        string data = Data("0.9,0.1,0.5\n");
        JsonElement result = Json("verify", Line(), data, "--linf", "0.1");
        Assert.Equal(JsonValueKind.Null, result.Samples()[0].GetProperty("label").ValueKind);
        Assert.Equal([1, 0, 0, 1, 0, 0, 0, 0, 0], result.GetProperty("summary").Counts(Tally));
        Run("verify", Line(), data, "--linf", "0.1", "--min-robust", "0.5").Refused("has no labels");
    }

    [Fact]
    public void A_draw_is_refuted_and_is_not_correct()
    {
        string model = Files.Write("cycle.dat", SaverCommandTests.Cycle),
            data = Data("# 1 1\na,0.5\n");
        JsonElement result = Json("verify", model, data, "--linf", "0");
        Assert.Equal(["a", "refuted", "True"], [result.Each("predicted")[0], result.Each("verdict")[0], result.Each("draw")[0]]);
        Assert.Equal([0], result.GetProperty("summary").Counts("correct"));
        Assert.Equal([0, 1], Json("predict", model, data).GetProperty("summary").Counts("correct", "wrong"));
    }

    [Fact]
    public void The_method_and_the_budget_reach_the_verifier()
    {
        int Unknown(params string[] flags) =>
            Json(["verify", Sample("iris-rbf.model"), Sample("iris.csv"), "--linf", "0.1", .. flags])
                .GetProperty("summary")
                .Counts("unknown")[0];
        Assert.True(Unknown("--method", "interval") > Unknown("--method", "hybrid"));
        Assert.True(Unknown("--budget", "0") > Unknown());
    }

    [Fact]
    public void The_summary_says_when_the_budget_is_why_samples_are_unknown()
    {
        string[] args = ["verify", Sample("iris-rbf.model"), Sample("iris.csv"), "--summary", "--linf"];
        int[] counts = Json([.. args, "0.1", "--budget", "0"]).GetProperty("summary").Counts("unknown", "outOfBudget");

        Assert.InRange(counts[1], 1, counts[0]);
        Assert.Contains($"the budget ran out on {counts[1]}", Run([.. args, "0.1", "--budget", "0"]).Output);
        Assert.Contains($"Unknown at 0.1: the budget ran out on {counts[1]}", Run([.. args, "0.001,0.1", "--budget", "0"]).Output);
        Assert.DoesNotContain("budget", Run([.. args, "0.1", "--method", "interval"]).Output);
    }

    [Fact]
    public void The_warm_up_spends_none_of_the_budget()
    {
        // Two terms that cancel exactly, so that no bound on many of the 2^40 combinations at once shows that the score is 1.
        string ones = string.Join(' ', Enumerable.Range(1, 40).Select(j => $"{j}:1"));
        string model = Files.Write(
            "wide.model",
            TinyRbf.Replace("rho 0.1", "rho -1").Replace("1 1:1\n-1 2:1", $"1e6 {ones}\n-1e6 {ones}")
        );
        SvmVerifier verifier = SvmVerifier.Load(model);
        Perturbation free = Enumerable.Range(0, 40).Aggregate(default(Perturbation), (sofar, j) => sofar.Group([j], true, true));
        VerifyOptions endless = new() { Budget = long.MaxValue };

        Assert.True(verifier.Verify(new double[40], free, Results.VerifyJob.ForWarmingUp(endless)).BudgetRanOut);
    }

    [Fact]
    public void Shards_of_a_limited_run_make_up_the_whole()
    {
        string[] command =
        [
            "verify",
            Sample("iris-rbf.model"),
            Sample("iris.csv"),
            "--linf",
            "0.1",
            "--limit",
            "100",
            "--format",
            "csv",
        ];
        string[] whole = Run([.. command, "--threads", "1"]).Succeeded().Lines[1..];
        IEnumerable<string> parts = Enumerable
            .Range(1, 3)
            .SelectMany(shard => Run([.. command, "--shard", $"{shard}/3", "--threads", "5"]).Succeeded().Lines[1..]);
        Assert.Equal(100, whole.Length);
        Assert.Equal(whole, parts.OrderBy(line => int.Parse(line.Split(',')[0], CultureInfo.InvariantCulture)));
        Assert.Empty(Json("verify", Line(), Data(FourRows), "--linf", "0.1", "--shard", "5/5", "--min-robust", "1").Samples());
    }

    [Fact]
    public void A_compiled_verifier_has_the_same_commands_without_the_model()
    {
        string model = Line(),
            data = Data(FourRows);
        string[] flags = ["--linf", "0.2", "--format", "csv", "--counterexamples"];
        Assert.Equal(Run(["verify", model, data, .. flags]).Succeeded(), RunFixed(model, ["verify", data, .. flags]));
        Assert.Equal(["up", "down", "up", "up"], RunFixed(model, "predict", data).Succeeded().Lines);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    public void Results_do_not_depend_on_the_culture(string culture)
    {
        string[] command =
        [
            "verify",
            Line(),
            Data("up,-0.5,-0.6,0.5\n"),
            "--linf",
            "0.25,0.5",
            "--clip",
            "-1.5:1.5",
            "--method",
            "INTERVAL",
            "--counterexamples",
        ];
        string[] expected = Run(command).Succeeded().Lines[..^1];
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        Assert.Equal(",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
        Assert.Equal(expected, Run(command).Succeeded().Lines[..^1]);
    }

    [Theory]
    [InlineData(1.0, "--max", "1")]
    [InlineData(1.0, "--clip", "0:1")]
    [InlineData(10.0, "--max", "8", "--feature-radii", "0.05,0.15,0")]
    public void Radius_brackets_the_true_radius(double unit, params string[] flags)
    {
        JsonElement result = Json(["radius", Line(), Data(FourRows), "--counterexamples", .. flags]);
        double[] exact = [0.4 * unit, 0.3 * unit, 0.1 * unit, 0.25 * unit];
        Assert.Equal(exact.Length, result.Samples().Length);
        Assert.All(exact.Zip(result.Samples()), pair =>
        {
            Assert.InRange(pair.Second.GetProperty("safe").GetDouble(), 0.93 * pair.First, pair.First * (1 + 1e-12));
            Assert.InRange(pair.Second.GetProperty("refuted").GetDouble(), pair.First * (1 - 1e-12), 1.07 * pair.First);
            Assert.Equal(3, pair.Second.Point().Length);
        });
        Assert.Equal([4, 3, 4], result.GetProperty("summary").Counts("samples", "correct", "refuted"));
        Assert.InRange(
            result.GetProperty("summary").GetProperty("safeRadius").GetProperty("mean").GetDouble(),
            0.93 * exact.Average(),
            exact.Average()
        );
    }

    [Theory]
    [InlineData(0.1236, "0.123", "0.124")]
    [InlineData(0.1231, "0.123", "0.124")]
    [InlineData(0.99996, "0.999", "1")]
    [InlineData(9.991e-9, "9.99E-09", "1E-08")]
    [InlineData(12345, "12300", "12400")]
    [InlineData(0.3, "0.3", "0.3")]
    [InlineData(0, "0", "0")]
    [InlineData(double.MaxValue, "1.79E+308", "1.7976931348623157E+308")]
    public void Rounding_has_a_direction(double value, string down, string up) =>
        Assert.Equal((down, up), (Show.RoundedDown(value), Show.RoundedUp(value)));

    [Theory]
    [InlineData("0.2472", 0.1236)]
    [InlineData("0.2462", 0.1231)]
    public void The_summary_claims_no_more_than_was_shown(string gap, double exact)
    {
        string[] lines = Run("radius", Line(), Data($"up,{gap},0,0\n"), "--summary").Succeeded().Lines;
        double Least(string line) =>
            double.Parse(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1], CultureInfo.InvariantCulture);
        Assert.InRange(exact, Least(lines[2]), Least(lines[3]));
    }

    [Fact]
    public void Radius_stops_at_its_maximum()
    {
        Assert.Equal(
            ["index,label,predicted,safe,refuted,draw", "0,up,up,0.05,,false"],
            Run("radius", Line(), Data(FourRows), "--max", "0.05", "--limit", "1", "--format", "csv").Succeeded().Lines
        );
    }
}
