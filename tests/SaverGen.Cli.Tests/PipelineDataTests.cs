using SaverGen.Cli.Data;

namespace SaverGen.Cli.Tests;

public sealed class PipelineDataTests : PipelineTest
{
    private const string Header = "town,age,rooms,owner,income\n";

    [Fact]
    public void Each_kind_of_cell_is_read_and_the_gaps_are_counted()
    {
        ProcessResult result = Read(Credit(), Applicants).Succeeded();
        Assert.Equal(
            ["yes: 2 NaN 50 0 1 1000", "yes: 0 NaN 35 1 0 NaN", "no: -1 NaN 25 1 1 1000", "no: 1 NaN 20 0 0 1000"],
            result.Lines
        );
        Assert.Contains("1 missing cell, which the model fills in. The first is in 'income' on line 3", result.Error);
        Assert.Contains("1 cell with a category that the model has not seen", result.Error);
        Assert.Contains("'Paris' in 'town' on line 4", result.Error);
        Assert.DoesNotContain("left out", result.Error);
    }

    [Theory]
    [InlineData("income,owner,rooms,age,town\n1.5,TRUE,2,50,New York\n", "")]
    [InlineData(",town,age,rooms,owner,income\n7,New York,50,2.0,1,1.5\n", "")]
    [InlineData("id;town;age;rooms;owner;income\n1,2 3,4;\" New York\";50;2,0;true;1,5\n", "")]
    [InlineData("New York,7,50,2,True,1.5\n", "")]
    [InlineData("no,New York,,50,2,True,1.5\n", "no")]
    [InlineData("New York\tp1\t50\t2\tTrue\t1.5\tno\n", "no")]
    [InlineData(
        "@relation r\n@attribute town {Oslo,'New York'}\n@attribute age real\n@attribute rooms {1,2}\n@attribute owner {False,True}\n"
            + "@attribute income real\n@attribute class {yes,no}\n@data\n'New York',50,2,True,1.5,no\n",
        "no"
    )]
    public void Any_layout_gives_the_same_row(string text, string label) =>
        Assert.Equal([label + ": 1 NaN 50 1 1 1.5"], Read(Credit(), text).Succeeded().Lines);

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("NA")]
    [InlineData("?")]
    [InlineData("#N/A")]
    [InlineData("<NA>")]
    [InlineData("None")]
    [InlineData("null")]
    public void A_missing_cell_is_taken_only_where_the_model_fills_it_in(string gap)
    {
        Assert.Equal([": NaN NaN 50 0 1 NaN"], Read(Credit(), $"{Header}{gap},50,1,True,{gap}\n").Succeeded().Lines);
        Assert.Equal([": NaN NaN 50 0 1 NaN"], Read(Credit(), $"{gap},p1,50,1,True,{gap}\n").Succeeded().Lines);
        Predict($"{Header}Oslo,50,1,True,1\nOslo,{gap},1,True,1\n").Refused("data.csv(3)", "'age'", "no imputer");
        Predict($"{Header}Oslo,50,{gap},True,1\n").Refused("data.csv(2)", "'rooms'", "no imputer");
    }

    [Theory]
    [InlineData("Oslo,50,3,True,1", "column 3 ('rooms') is '3', which is not one of its categories ('1', '2.0')")]
    [InlineData("Oslo,50,1,Treu,1", "did you mean 'True'?")]
    [InlineData("Oslo,50,1,True,inf", "not a finite number")]
    [InlineData("Oslo,50,1,True,much", "not a number")]
    public void A_cell_that_the_pipeline_refuses_is_an_error(string row, string cause) =>
        Predict($"{Header}Oslo,50,1,True,1\n{row}\n").Refused("data.csv(3)", cause);

    [Fact]
    public void A_table_without_names_that_lacks_a_column_is_not_shifted() =>
        Predict("Oslo,50,1,True,1000,yes\nOslo,30,2,False,2000,no\n").Refused("data.csv(1)");

    [Theory]
    [InlineData("job,area\nx,y\n1 to 4 years,NA\n none,\n", ": -1 -1|: 0 1|: 1 NaN")]
    [InlineData("1 to 4 years;NA\nnone;?\n", ": 0 1|: 1 NaN")]
    [InlineData("area,job\n,\nEU,none\n,\n\n", ": NaN NaN|: 1 0|: NaN NaN")]
    [InlineData("area,job,label\n,,no\nEU,none,yes\n,,\n", "no: NaN NaN|yes: 1 0")]
    public void No_row_of_a_table_without_numbers_is_lost(string text, string rows) =>
        Assert.Equal(rows.Split('|'), Read(OnlyText(), text).Succeeded().Lines);

    [Fact]
    public void Sparse_rows_hold_a_category_s_value()
    {
        Assert.Equal(
            ["yes: 2 NaN 50 1 0 NaN", "no: -1 NaN 0 0 1 0"],
            Read(Credit(), "yes 1:Oslo 3:50 4:2 6:nan\nno 4:1 5:1\n").Succeeded().Lines
        );
        Predict("yes 3:50 4:2\nno 3:1\n").Refused("data.csv(2)", "index 4 is '0', which is not one of its categories");
    }

    [Fact]
    public void Only_numbers_are_divided() =>
        Assert.Equal(
            [": 2 NaN 5 1 1 NaN"],
            Read(Credit(), new DataSettings(Data(Header + "Oslo,50,2,True,\n")) { Divisor = 10 }).Succeeded().Lines
        );

    private ProcessResult Predict(string text) => Run("predict", Credit(), Data(text));
}
