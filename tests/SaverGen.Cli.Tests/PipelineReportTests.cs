using System.Net;
using System.Text.RegularExpressions;

namespace SaverGen.Cli.Tests;

/// <summary>What the report says of named columns, categories and groups.</summary>
public sealed partial class PipelineReportTests : PipelineTest
{
    [Fact]
    public void The_region_is_stated_in_each_column_s_own_units()
    {
        string[] flags = ["--feature-radii", "age=0.5,income=2%", "--units", "scaled", "--free", "town", "--clip", "0:inf"];
        string region = TextOf(Page([Credit(), Data(Applicants), .. flags]), "region");
        Assert.Contains("Free town is any of =Bergen New York Oslo", region);
        Assert.Contains("Numbers age ±5 income ±2%", region);
        Assert.Contains(
            "Each stays within [0, inf). A missing cell stays missing. Fixed rooms owner Not used by the model id",
            region
        );

        string sweep = Page(Credit(), Data(Applicants), "--linf", "1%,7%");
        Assert.Contains("Numbers, at radius 7% age ±7% income ±7%", TextOf(sweep, "region"));
        Assert.Contains(">7%</text>", sweep);
        Assert.DoesNotContain("By group", sweep);
        Assert.Contains("Fixed age rooms owner income", TextOf(Page(Credit(), Data(Applicants), "--free", "town"), "region"));
    }

    [Theory]
    [InlineData("--feature-radii age=1.2345678,income=29%", "age ±1.23456 income ±29%")]
    [InlineData("--feature-radii age=0.09999999,income=0.007 --units scaled", "age ±0.999999 income ±7 ")]
    public void A_tolerance_is_never_rounded_up(string flags, string expected) =>
        Assert.Contains(expected, TextOf(Page([Credit(), Data(Applicants), .. flags.Split(' ')]), "region"));

    [Fact]
    public void Unknown_categories_are_mentioned_only_where_a_free_column_takes_them()
    {
        Assert.Contains("An unknown or missing", TextOf(Page(Credit(), Data(Applicants), "--free", "town"), "region"));
        Assert.DoesNotContain("An unknown or missing", TextOf(Page(Credit(), Data(Applicants), "--free", "rooms"), "region"));
    }

    [Fact]
    public void A_refuted_sample_counts_under_its_predicted_label()
    {
        string page = Page(Credit(), Data("town,age,rooms,owner,income\nNew York,45,1,True,1000\n"), "--free", "town");
        Assert.EndsWith("from yes from no Share that is robust New York 1 0 0 1 0 1 0.0%", TextOf(page, "groups"));
        Assert.Contains("1 of 1 refuted sample,", TextOf(page, "counterexamples"));
    }

    [Fact]
    public void Verdicts_are_counted_by_the_sample_s_own_category()
    {
        string page = Page(Credit(), Data(Applicants + ",p5,45,1,True,1000,yes\nOslo,p6,90,1,True,1000,no\n"), "--free", "town");
        Assert.EndsWith(
            "town Samples Correct Robust Unknown Refuted from yes from no Share that is robust =Bergen 1 1 0 0 1 1 0 0.0% "
                + "New York 1 1 1 0 0 0 0 100.0% Oslo 2 1 1 0 1 1 0 50.0% (unknown) 1 1 1 0 0 0 0 100.0% (missing) 1 1 0 0 1 1 0 0.0%",
            TextOf(page, "groups")
        );
    }

    [Fact]
    public void A_counterexample_has_only_the_changes_that_it_needs_in_order_of_effect()
    {
        string rows = "town,age,rooms,owner,income\n,47,1,True,\nOslo,45,1,True,1000\n";
        string page = Page(Credit(), Data(rows), "--free", "town,rooms", "--feature-radii", "age=8,income=100");
        Assert.EndsWith(
            "yes → no Sample 1 1 change takes the margin of yes over no from 1.5 to -1. Column From To Effect town Oslo New York -2.5 "
                + "The whole sample town Oslo age 45 rooms 1 owner True income 1000 "
                + "yes → no Sample 0 2 changes take the margin of yes over no from 2.7 to -0.6. Column From To Change Effect "
                + "town (missing) New York -2.5 age 47 39 -8 -0.8 "
                + "The whole sample town (missing) age 47 rooms 1 owner True income (missing)",
            TextOf(page, "counterexamples")
        );
    }

    [Fact]
    public void A_group_of_indicators_is_one_column_and_its_text_stays_text()
    {
        string[] args = [Line(names: ["<u>_<i>", "<u>_b", "z"]), Data("1,0,5\n"), "--one-hot", "<u>", "--free", "<u>"];
        string page = Page(args);
        Assert.DoesNotContain("<u>", page);
        Assert.DoesNotContain("<i>", page);
        Assert.Contains("<u> is any of <i> b", TextOf(page, "region"));
        Assert.EndsWith("<i> 1 0 0 1 1 0 0.0%", TextOf(page, "groups"));
        Assert.EndsWith("<u> <i> b -2 The whole sample <u>_<i> 1 <u>_b 0 z 5", TextOf(page, "counterexamples"));
        Assert.Equal(
            "column,importance,share,fixed\n<u>,1,1,false\nz,0,0,true\n",
            Run(["importance", .. args, "--format", "csv"]).Succeeded().Output
        );
    }

    [GeneratedRegex(@"(<[^>]*>|\s)+")]
    private static partial Regex Markup();

    private static string TextOf(string page, string section) =>
        WebUtility.HtmlDecode(Markup().Replace(page.Split($"<section id=\"{section}\">")[1].Split("</section>")[0], " ")).Trim();
}
