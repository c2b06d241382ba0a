using SaverGen.Cli.Data;

namespace SaverGen.Cli.Tests;

/// <summary>Which columns are taken for features, for the label, and for neither.</summary>
public sealed class LayoutTests : DataTest
{
    /// <summary>Six rows of a yes-or-no feature, an age, and another yes-or-no feature.</summary>
    private static readonly string[] People = ["0,58,1", "0,60,0", "1,35,0", "0,43,1", "1,50,0", "1,43,1"];
    private static readonly string[] Labels = ["1", "0", "1", "1", "0", "0"];

    private const string Liblinear = "solver_type L2R_LR\nnr_class 2\nlabel 1 0\nnr_feature 3\nbias -1\nw\n1\n-0.01\n1\n";

    private static string[] Unlabelled => [.. People.Select(row => ": " + row.Replace(',', ' '))];

    private static string[] Labelled => [.. Labels.Zip(Unlabelled, string.Concat)];

    private string WithoutRanges => Files.Write("weights.model", Liblinear);

    /// <summary>Its support vectors span 0 to 1, 20 to 70 and 0 to 1.</summary>
    private string WithRanges =>
        Files.Write(
            "ranges.model",
            "svm_type c_svc\nkernel_type rbf\ngamma 0.01\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 1 0\nnr_sv 1 1\nSV\n"
                + "1 1:1 2:20\n-1 2:70 3:1\n"
        );

    [Theory]
    [InlineData("PassengerId,a,b,c,target", "{id},{row},{label}")]
    [InlineData("patient,a,b,c,ill", "{count},{row},{label}")]
    [InlineData("", "{count},{row},{label}")]
    [InlineData("class,sample_id,a,b,c", "{label},{id},{row}")]
    [InlineData("a,b,c,y,ID", "{row},{label},{id}")]
    [InlineData("name,a,b,c,target", "n{id},{row},{label}")]
    [InlineData("Id,a,b,c,target,remarks", "{id},{row},{label},checked")]
    [InlineData("# id a b c label", "{id},{row},{label}")]
    public void An_id_is_left_out_and_never_widens_a_model(string header, string pattern)
    {
        ProcessResult result = Read(WithRanges, Table(header, pattern));
        Assert.Equal(Labelled, result.Lines);
        Assert.Contains("taken for an id", result.Error);
    }

    [Theory]
    [InlineData("Id,a,b,c,target", "{id},{row},{label}")]
    [InlineData("id,a,b,c,label", "{count},{row},{label}")]
    public void A_name_gives_an_id_away_without_ranges(string header, string pattern) =>
        Assert.Equal(Labelled, Read(WithoutRanges, Table(header, pattern)).Lines);

    [Theory]
    [InlineData(true, "PassengerId,a,b,c", "{id},{row}", "PassengerId", "none")]
    [InlineData(false, "PassengerId,a,b,c", "{id},{row}", "PassengerId", "none")]
    [InlineData(true, "", "{id},{row}", "1", "none")]
    [InlineData(false, "", "{count},{row}", "1", "none")]
    [InlineData(false, "", "{id},{row},{label}", "1", "5")]
    [InlineData(false, "site,a,b,c,target", "7,{row},{label}", "site", "target")]
    public void Two_readings_are_refused_with_the_flags_that_settle_it(
        bool ranges,
        string header,
        string pattern,
        string id,
        string label
    )
    {
        string model = ranges ? WithRanges : WithoutRanges,
            data = Data(Table(header, pattern));
        Run("verify", model, data, "--linf", "0.1", "--min-robust", "0").Refused("data.csv(1)", $"--ignore {id} --label {label}");
        Assert.Equal(
            label == "none" ? Unlabelled : Labelled,
            Read(model, new DataSettings(data) { Ignore = [id], Label = label }).Lines
        );
    }

    [Fact]
    public void A_feature_that_counts_is_kept_where_the_model_has_seen_such_values()
    {
        string text = File.ReadAllText(WithRanges).Replace("1 1:1 2:20\n-1 2:70", "1 1:1990 2:20\n-1 1:2020 2:70"),
            model = Files.Write("years.model", text);
        string rows = string.Concat(Enumerable.Range(0, 6).Select(row => $"{2001 + row},40,{row % 2},{Labels[row]}\n"));
        ProcessResult result = Read(model, rows);
        Assert.Equal("0: 2002 40 1", result.Lines[1]);
        Assert.DoesNotContain("warning", result.Error);
    }

    [Fact]
    public void A_first_column_that_may_be_an_id_is_pointed_out_when_nothing_can_tell() =>
        Assert.Contains("if it is an id, pass --ignore 1 --label none", Read(WithoutRanges, Table("", "{id},{row}")).Error);

    [Fact]
    public void An_id_cannot_stand_in_for_a_missing_feature() =>
        Run("predict", WithRanges, Data("id,b,c,target\n901,58,1,1\n902,60,0,0\n")).Refused("column 1 ('id') looks like an id");

    [Fact]
    public void A_category_does_not_turn_the_label_into_a_feature() =>
        Run("predict", WithoutRanges, Data("sex,b,c,ill\nmale,58,1,1\nfemale,60,0,0\n")).Refused("('ill') looks like the label");

    [Fact]
    public void An_id_beside_named_features_is_not_the_label() =>
        Assert.Equal(Unlabelled, Read(Line(["1", "0"], ["a", "b", "c"]), Table("Id,a,b,c", "{count},{row}")).Lines);

    [Fact]
    public void Labels_in_another_coding_do_not_make_a_feature_the_label()
    {
        string table = Table("", "{row},{sign}");
        Assert.Equal(Labelled.Select(row => row[0] == '0' ? "-1" + row[1..] : row), Read(WithRanges, table).Lines);
        Run("predict", WithoutRanges, Data(table)).Refused("--label 1", "--label 4");
    }

    [Fact]
    public void A_file_that_starts_with_one_class_does_not_make_a_feature_the_label()
    {
        Assert.Equal(Unlabelled.Select(row => "1" + row), Read(WithRanges, Table("", "1,{row}")).Lines);
        Run("predict", WithoutRanges, Data(Table("", "1,{row}"))).Refused("--label 1", "--label 4");
    }

    [Theory]
    [InlineData("# c b a\n3 2 1.5\n")]
    [InlineData("#c b a\n3 2 1.5\n")]
    [InlineData("#c,b,a\n3,2,1.5\n")]
    [InlineData("# c b a\n3,2,1.5\n")]
    [InlineData("# c, b, a\n3 2 1.5\n")]
    [InlineData("# c\tb\ta\n3\t2\t1.5\n")]
    [InlineData("# Run of Monday\n# columns: C B A\n# cm cm kg\n\n3 2 1.5\n")]
    [InlineData("# only three words\n1.5 2 3\n")]
    [InlineData("# a b c are in cm\n1.5 2 3\n")]
    [InlineData("\"c\" \"b\" \"a\"\n\"7\" 3 2 1.5\n")]
    [InlineData("c\tb\ta\nMazda RX4\t3\t2\t1.5\n")]
    [InlineData("\"\",\"c\",\"b\",\"a\"\n\"1\",3,2,1.5\n")]
    public void Names_are_found_where_numpy_and_r_put_them(string text) =>
        Assert.Equal([": 1.5 2 3"], Read(Line(names: ["a", "b", "c"]), text).Lines);

    [Theory]
    [InlineData("# mass petal width (cm) petal length (cm)\n3 2 1.5\n")]
    [InlineData("Mass,petal.width..cm.,petal_length_cm\n3,2,1.5\n")]
    public void Names_with_spaces_are_found_however_they_were_written(string text) =>
        Assert.Equal([": 1.5 2 3"], Read(Line(names: ["petal length (cm)", "petal width (cm)", "mass"]), text).Lines);

    [Fact]
    public void A_comment_that_contradicts_the_order_is_not_passed_over() =>
        Run("predict", Line(names: ["a", "b", "c"]), Data("# c b a\n3 2 1.5 up\n"))
            .Refused("data.csv(1)", "another order", "--header no");

    [Fact]
    public void Rs_row_names_are_left_out_for_a_model_without_names() =>
        Assert.Equal(["up: 1 2 3", "down: 4 5 6"], Read(Line(), "a b c kind\n17 1 2 3 up\n4 4 5 6 down\n").Lines);

    [Fact]
    public void A_header_that_lacks_the_labels_name_is_not_taken_for_rs() =>
        Run("predict", Line(["1", "0"], ["a", "b", "c"]), Data("a,b,c\n17,2,3,1\n4,5,6,0\n"))
            .Refused("data.csv(2)", "lacks a column's name");

    [Theory]
    [InlineData("1,0", "TRUE,2.5,false,true\nFalse,3.5,True,false\n", "last", "1: 1 2.5 0|0: 0 3.5 1")]
    [InlineData("True,False", "0.5,2,3,1\n0.5,2,3,0.0\n", null, "True: 0.5 2 3|False: 0.5 2 3")]
    [InlineData("True,False", "1,2,3,TRUE\n0,2,3,false\n", null, "True: 1 2 3|False: 0 2 3")]
    [InlineData("up,down", "true;false;true;up\nfalse;true;true;down\n", null, "up: 1 0 1|down: 0 1 1")]
    [InlineData("1,0", "true 2:TRUE\nFalse 3:2\n", null, "1: 0 1 0|0: 0 0 2")]
    public void True_and_false_are_one_and_zero(string labels, string text, string? label, string expected) =>
        Assert.Equal(expected.Split('|'), Read(Line(labels.Split(',')), new DataSettings(Data(text)) { Label = label }).Lines);

    [Theory]
    [InlineData("predict")]
    [InlineData("radius")]
    [InlineData("verify", "--linf", "0.1")]
    public void The_summary_states_the_reading(params string[] command) =>
        Assert.Contains(
            "Read data.csv with features by position from columns 2-4, the label from column 5 ('target'), "
                + "leaving out column 1 ('Id').",
            Run([command[0], WithoutRanges, Data(Table("Id,a,b,c,target", "{id},{row},{label}")), "--summary", .. command[1..]])
                .Succeeded()
                .Lines
        );

    private static string Table(string header, string pattern) =>
        (header.Length > 0 ? header + "\n" : "")
        + string.Concat(
            People.Select((row, i) =>
                new System.Text.StringBuilder(pattern)
                    .Replace("{row}", row)
                    .Replace("{label}", Labels[i])
                    .Replace("{sign}", Labels[i] == "1" ? "1" : "-1")
                    .Replace("{count}", $"{i + 1}")
                    .Replace("{id}", $"{900 + (i * 5 % 7)}") + "\n"
            )
        );
}
