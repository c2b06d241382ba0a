using System.Text.Json;

namespace SaverGen.Cli.Tests;

/// <summary>The score is x less the first indicator.</summary>
public sealed class IndicatorGroupTests : CommandTest
{
    private const string Rows = "up,0.5,0,1\nup,1.5,0,1\ndown,0.5,1,0\n";

    private string Dummies => Line(names: ["x", "sex_male", "sex_female"]);

    [Theory]
    [InlineData("sex")]
    [InlineData("sex=2-3")]
    [InlineData("sex=sex_male+3")]
    public void A_free_group_takes_each_category_and_nothing_between(string group)
    {
        JsonElement result = Json("verify", Dummies, Data(Rows), "--one-hot", group, "--free", "sex", "--counterexamples");
        Assert.Equal(["refuted", "robust", "refuted"], result.Each("verdict"));
        Assert.Equal([0.5, 1, 0], result.Samples()[0].Point());
        Assert.Equal([0.5, 0, 1], result.Samples()[2].Point());
    }

    [Fact]
    public void A_group_that_is_not_free_is_neither_moved_nor_clipped()
    {
        Assert.Equal(["refuted", "robust", "refuted"], Json("verify", Dummies, Data(Rows), "--linf", "0.4").Each("verdict"));
        JsonElement held = Json("verify", Dummies, Data(Rows), "--linf", "0.4", "--one-hot", "sex", "--clip", "0.2:inf");
        Assert.Equal(["robust", "robust", "robust"], held.Each("verdict"));
        Assert.EndsWith("the indicators of sex fixed", held.GetProperty("summary").GetProperty("region").GetString());
    }

    [Theory]
    [InlineData("g=2-3+none")]
    [InlineData("g=2")]
    public void All_zeros_can_be_a_category(string group) =>
        Assert.Equal(
            ["refuted", "robust", "refuted"],
            Json("verify", Line(), Data("up 1:0.5\nup 1:1.5\ndown 1:0.5 2:1 3:0\n"), "--one-hot", group, "--free", "g").Each("verdict")
        );

    [Theory]
    [InlineData("up,1,0,0", "+none")]
    [InlineData("up,1,1,1", "'sex_male' and 'sex_female' are both 1")]
    [InlineData("up,1,0.5,0.5", "must be 0 or 1")]
    public void A_row_that_does_not_fit_its_group_is_an_error(string row, string cause) =>
        Run("verify", Dummies, Data(Rows + row + "\n"), "--one-hot", "sex", "--linf", "0.1").Refused("data.csv(4)", cause);

    [Theory]
    [InlineData("--free sex", "add --one-hot sex")]
    [InlineData("--free sex --one-hot sxe", "did you mean 'sex'?")]
    [InlineData("--free sex_male --one-hot sex", "name the whole group")]
    [InlineData("--free g --one-hot g=2-4", "from 1 to 3")]
    [InlineData("--free sex --one-hot sex,g=3", "is in 'sex' and again in 'g'")]
    [InlineData("--free g --one-hot g=", "expected NAME")]
    [InlineData("--feature-radii sex_male=1 --one-hot sex", "has no radius")]
    public void A_bad_group_says_why(string flags, string cause) =>
        Run(["verify", Dummies, Data(Rows), .. flags.Split(' ')]).Refused(cause);
}
