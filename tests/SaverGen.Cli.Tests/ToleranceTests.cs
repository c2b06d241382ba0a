using System.Text.Json;

namespace SaverGen.Cli.Tests;

public sealed class ToleranceTests : PipelineTest
{
    // The rows' scores are 2, 0.5, -0.5 and -3.5. A share of 1 moves them by 6, 3.5, 3.5 and 3, and a scaled unit by 2, 1, 2 and 2.
    [Theory]
    [InlineData("--linf 14%", "++++", "each number within 14% of its value")]
    [InlineData("--linf 15% --clip 0:inf", "+--+", "each number within 15% of its value, clipped to [0, inf)")]
    [InlineData("--linf 0.3 --units scaled", "++-+", "each number within 0.3 scaled units of its value")]
    [InlineData("--feature-radii income=60%", "++-+", "income within 60%, the other numbers fixed")]
    [InlineData("--feature-radii AGE=4,income=5%", "++++", "age within 4, income within 5%")]
    [InlineData(
        "--feature-radii age=0.3 --units scaled --linf 2",
        "+--+",
        "age within 0.3 scaled units, the other numbers fixed, at 2 times those radii"
    )]
    [InlineData("--feature-radii 0,60%", "++-+", "each number within its own radius")]
    [InlineData("--feature-radii 0,0,6,0,0,0", "+--+", "each number within its own radius")]
    [InlineData("--feature-radii ,,6,,,0", "+--+", "each number within its own radius")]
    [InlineData("--free rooms,owner,id", "++++", "rooms, owner and id free to take any category, and all else fixed")]
    [InlineData("--free town", "--++", "town free to take any category, and all else fixed")]
    [InlineData("--free town --linf 15%", "---+", "each number within 15% of its value, and town free to take any category")]
    public void A_region_is_what_its_flags_say(string flags, string robust, string words)
    {
        string[] command = ["verify", Credit(), Data(Applicants), .. flags.Split(' ')];
        JsonElement result = Json(command);
        Assert.Equal(robust.Select(mark => mark == '+' ? "robust" : "refuted"), result.Each("verdict"));
        Assert.Equal(words, result.GetProperty("summary").GetProperty("region").GetString());
        Assert.Equal($"4 samples, with {words}:", Run([.. command, "--summary"]).Lines[0]);
    }

    [Theory]
    [InlineData("--linf 2,5%", "a % after every radius or after none")]
    [InlineData("--linf -2%", "not negative")]
    [InlineData("--linf 2% --units scaled", "cannot go with --units scaled")]
    [InlineData("--linf 2% --feature-radii age=1", "cannot be a percentage")]
    [InlineData("--free town --units scaled", "needs a radius")]
    [InlineData("--feature-radii incmoe=1", "did you mean 'income'?")]
    [InlineData("--feature-radii age=1,age=2", "given twice")]
    [InlineData("--feature-radii age=1,5", "expected NAME=RADIUS")]
    [InlineData("--feature-radii age=-1", "not negative")]
    [InlineData("--feature-radii town=1", "--free lets a category change")]
    [InlineData("--feature-radii 1,0,1,0,0,1", "'town' holds categories")]
    [InlineData("--feature-radii 1,1,1", "6 features, of which 2 are numeric")]
    [InlineData("--feature-radii 0,,,,,5", "the radius of 'age' is empty")]
    [InlineData("--feature-radii age,2", "write NAME=RADIUS")]
    [InlineData("--free twon", "did you mean 'town'?")]
    [InlineData("--free age", "--feature-radii age=D")]
    [InlineData("--free town,", "names between commas")]
    [InlineData("--free town --one-hot town", "encodes 'town' itself")]
    [InlineData("--linf 1 --clip inf:inf", "LO:HI")]
    [InlineData("--linf 1 --clip 21:inf", "data.csv(5): 'age' is 20, outside the clip range [21, inf)")]
    [InlineData("--frame 1 --image 2x3 --clip 0:inf", "must be finite")]
    public void A_bad_region_says_why(string flags, string cause) =>
        Run(["verify", Credit(), Data(Applicants), .. flags.Split(' ')]).Refused(cause);

    [Fact]
    public void A_sweep_of_percentages_keeps_their_form()
    {
        string[] command = ["verify", Credit(), Data(Applicants), "--linf", "15%,0.7%"];
        JsonElement[] sweep = [.. Json(command).GetProperty("sweep").EnumerateArray()];
        Assert.Equal([0.007, 0.15], sweep.Select(step => step.GetProperty("radius").GetDouble()));
        Assert.Equal("relative", sweep[0].GetProperty("units").GetString());
        Assert.Matches(@"\n +0\.7% +4 .*\n +15% +2 ", Run([.. command, "--summary"]).Output);
    }

    [Theory]
    [InlineData("--max 90%", 1.0 / 3)]
    [InlineData("--linf 3 --units scaled", 1)]
    [InlineData("--feature-radii age=30 --free rooms", 2.0 / 3)]
    public void A_radius_is_in_the_tolerance_s_units(string flags, double expected) =>
        Assert.InRange(
            Json(["radius", Credit(), Data(Applicants), .. flags.Split(' ')]).Samples()[0].GetProperty("safe").GetDouble(),
            0.99 * expected,
            expected
        );

    [Fact]
    public void Named_radii_may_be_in_a_file()
    {
        string[] command = ["verify", Credit(), Data(Applicants), "--feature-radii"];
        Assert.Equal(
            ["robust", "robust", "refuted", "robust"],
            Json([.. command, Files.Write("radii.txt", "# in raw units\nage = 1\nincome = 60%\n")]).Each("verdict")
        );
        Run([.. command, Files.Write("radii.txt", "age=1\nincom=2\n")]).Refused("radii.txt(2)", "did you mean 'income'?");
    }

    [Fact]
    public void One_raw_radius_for_unlike_columns_is_warned_of()
    {
        string Warnings(string flags) => Run(["verify", Credit(), Data(Applicants), .. flags.Split(' ')]).Succeeded().Error;
        Assert.Contains("is 0.2 scaled units (such as standard deviations) of 'age', but 0.002 of 'income'", Warnings("--linf 2"));
        Assert.All(
            ["--linf 2 --units raw", "--linf 2 --units scaled", "--linf 2%", "--linf 2 --clip 0:2000"],
            flags => Assert.DoesNotContain("scaled", Warnings(flags))
        );
        Assert.Contains("has no scaler", Run("verify", Line(), Data(FourRows), "--linf", "0.1", "--units", "scaled").Error);
    }

    [Fact]
    public void A_counterexample_is_in_the_user_s_terms()
    {
        string[] command = ["verify", Credit(), Data(Applicants), "--feature-radii", "age=6", "--counterexamples"];
        JsonElement[] samples = Json(command).Samples();
        Assert.Equal("""["=Bergen",null,29,"2.0","False",null]""", samples[1].GetProperty("counterexample").GetRawText());
        Assert.Equal("""["Paris",null,31,"2.0","True",1000]""", samples[2].GetProperty("counterexample").GetRawText());
        Assert.EndsWith(",'=Bergen,,29,2.0,False,", Run([.. command, "--format", "csv"]).Lines[2]);
        Assert.EndsWith(""" "=Bergen" null 29 "2.0" "False" null""", Run(command).Lines[2]);

        string found = Files.PathOf("found.csv");
        string boxes = Files.Write("boxes.txt", "50 50 0 1000\n29 29 nan nan\n25 25 0 0\n20 20 0 0\n");
        Run("saver", Credit(), Data(Applicants), "hybrid", "from_file", boxes, "--counterexamples-file", found).Succeeded();
        Assert.Equal(["1,'=Bergen,,29,2.0,False,"], File.ReadAllLines(found));
    }

    [Fact]
    public void A_region_file_bounds_only_numbers()
    {
        ProcessResult Verify(string box, params string[] flags) =>
            Run(["verify", Credit(), Data(Applicants), "--limit", "1", "--regions", Files.Write("boxes.txt", box), .. flags]);
        Assert.Contains("robust ", Verify("45 55 0 9\n").Succeeded().Lines[1]);
        Assert.Contains("robust ", Verify("0 0 nan nan 45 55 0 0 0 0 0 9\n").Succeeded().Lines[1]);
        Assert.Contains("refuted", Verify("45 55 0 9\n", "--free", "town").Succeeded().Lines[1]);
        Verify("0 2 0 0 45 55 0 0 0 0 0 9\n").Refused("boxes.txt(1)", "'town'", "only --free can change");
        Verify("nan nan 0 9\n").Refused("boxes.txt(1)", "'age'", "only a missing cell");
    }

    // The second applicant has no income, and loses the label below the age of 30.
    [Theory]
    [InlineData("29,35,,", "refuted")]
    [InlineData("31;35;;;;", "robust")]
    [InlineData(",,,,29,35,,,,,,", "refuted")]
    [InlineData("\t\t\t\t31\t35\t\t\t\t\t\t", "robust")]
    [InlineData("0,0,,,31,35,,,,,,", "robust")]
    public void An_empty_cell_of_a_region_file_keeps_its_place(string box, string verdict)
    {
        string data = Data("town,age,rooms,owner,income\n=Bergen,35,2,False,\n");
        Assert.Equal([verdict], Json("verify", Credit(), data, "--regions", Files.Write("boxes.csv", box + "\n")).Each("verdict"));
    }

    [Fact]
    public void Text_with_no_cell_of_the_model_s_is_told_from_an_empty_file() =>
        Run("predict", Credit(), Data("town:age\nOslo:50\nOslo:20\n")).Refused("data.csv(3)", "no cell holds a number", "--separator");

    [Fact]
    public void A_number_with_the_other_decimal_mark_is_not_called_infinite() =>
        Run("predict", Line(), Data("up;0,5;0,2;1\nup;0.5;0,2;1\n")).Refused("'0.5', which is not a number with a decimal comma");

    [Fact]
    public void Scores_are_printed_on_request()
    {
        string[] command = ["predict", Credit(), Data(Applicants), "--scores"];
        Assert.Equal([2, 0.5, -0.5, -3.5], Json(command).Samples().Select(sample => sample.GetProperty("scores")[0].GetDouble()));
        string[] csv = Run([.. command, "--format", "csv"]).Lines;
        Assert.Equal(["index,label,predicted,draw,score yes vs no", "0,yes,yes,false,2"], csv[..2]);
        Assert.Matches("^yes +2$", Run(command).Lines[1]);
    }

    [Theory]
    [InlineData("unrolled", "kernel linear\nbias-scale 1\nvector-type weights")]
    [InlineData("tables", "kernel linear\nbias-scale 1\nvector-type weights")]
    [InlineData("unrolled", "kernel polynomial\ngamma 1\ncoef0 0.1\ndegree 3")]
    [InlineData("tables", "kernel polynomial\ngamma 1\ncoef0 0.1\ndegree 3")]
    public void A_compiled_verifier_agrees_with_the_tool(string strategy, string kernel)
    {
        (string model, string data) = (Credit(kernel), Data(Applicants));
        SvmVerifier verifier = Compiler.Compile(model, strategy);
        JsonElement Compiled(params string[] args) =>
            JsonElement.Parse(
                Capture(terminal => VerifierCommands.Run(new(verifier), "verifier", [.. args, "--format", "json"], terminal))
                    .Succeeded()
                    .Output
            );
        string[] regions = ["--linf 1%,20%", "--linf 0.35 --units scaled --free rooms", "--feature-radii age=2 --free town,owner"];
        foreach (string region in regions)
        {
            string[] flags = [.. region.Split(' '), "--counterexamples"];
            (JsonElement tool, JsonElement compiled) = (Json(["verify", model, data, .. flags]), Compiled(["verify", data, .. flags]));
            Assert.All(["predicted", "verdict"], field => Assert.Equal(tool.Each(field), compiled.Each(field)));
            Assert.Equal(["refuted", "robust"], compiled.Each("verdict").Distinct().Order());

            // Each counterexample, read back as a row of data, gets the other label from the tool.
            JsonElement[] refuted = [.. compiled.Samples().Where(sample => sample.TryGetProperty("counterexample", out _))];
            string rows = string.Concat(
                refuted.Select(sample => string.Join(',', sample.GetProperty("counterexample").EnumerateArray()) + "\n")
            );
            Assert.Equal(
                refuted.Select(sample => sample.GetProperty("predicted").GetString() == "yes" ? "no" : "yes"),
                Run("predict", model, Files.Write("points.csv", rows)).Succeeded().Lines
            );
        }

        JsonElement bench = Compiled("bench", model, data, "--linf", "20%", "--free", "town", "--rounds", "1");
        Assert.True(bench.GetProperty("agree").GetBoolean());
    }
}
