using System.Text.Json;

namespace SaverGen.Cli.Tests;

public sealed class ImportanceTests : CommandTest
{
    [Fact]
    public void The_table_ranks_the_columns_by_weight_times_radius()
    {
        string[] args = ["importance", Line(names: ["x", "=y", "z"]), Data(FourRows), "--feature-radii", "1,3,0"];
        Assert.Equal(
            "column,importance,share,fixed\n'=y,3,0.75,false\nx,1,0.25,false\nz,0,0,true\n",
            Run([.. args, "--format", "csv"]).Succeeded().Output
        );
        Assert.StartsWith(
            "column  importance  share\n=y      3           75.0%\nx       1           25.0%\nz       fixed       -\n\n"
                + "The mean over 4 samples",
            Run(args).Succeeded().Output
        );
        Assert.Equal([3, 1, 0], Values(Json(args), "importance"));
    }

    [Fact]
    public void It_is_a_mean_over_the_samples_or_that_of_one()
    {
        string[] args = ["importance", Line(), Data("0,4,0\n4,4,0\n"), "--linf", "1", "--clip", "0:5"];
        Assert.Equal([1, 0.75, 0], Values(Json(args), "importance"));
        Assert.Equal([1, 0.5, 0], Values(Json([.. args, "--sample", "0"]), "importance"));
        JsonElement second = Json([.. args, "--sample", "1"]);
        Assert.Equal([1, 1, 0], Values(second, "importance"));
        Assert.Equal([1, 1], second.GetProperty("summary").Counts("samples", "sample"));
        Run([.. args, "--sample", "2"]).Refused("data.csv has no sample 2");
        Run([.. args, "--sample", "1", "--limit", "2"]).Refused("--sample", "--limit");
    }

    [Fact]
    public void A_compiled_verifier_sweeps_the_radius_and_draws_a_chart_for_each()
    {
        string page = Files.PathOf("page.html");
        ProcessResult result = RunFixed(Line(), "importance", Data(FourRows), "--linf", "1,2", "--format", "json", "--report", page);
        JsonElement document = JsonElement.Parse(result.Succeeded().Output);
        Assert.Equal([1, 1, 1, 2, 2, 2], Values(document, "radius"));
        Assert.Equal([1, 1, 0, 2, 2, 0], Values(document, "importance"));
        Assert.Equal(4, File.ReadAllText(page).AsSpan().Count("""<i class="amount" style="width:100%">"""));
    }

    [Fact]
    public void A_margin_that_overflows_is_an_error_with_its_line_but_does_not_stop_a_report()
    {
        string[] args = [Sample("iris-poly.model"), Sample("iris.csv"), "--linf", "1e200", "--limit", "1"];
        Run(["importance", .. args]).Refused("iris.csv", "the margin overflows");
        Run(["verify", .. args, "--budget", "1", "--report", Files.PathOf("page.html")]).Succeeded();
        Assert.Contains("The margin overflows in this region.", File.ReadAllText(Files.PathOf("page.html")));
    }

    private static double[] Values(JsonElement document, string field) =>
        [.. document.GetProperty("columns").EnumerateArray().Select(column => Math.Round(column.GetProperty(field).GetDouble(), 12))];
}
