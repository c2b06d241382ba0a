namespace SaverGen.Formats.Tests;

/// <summary>Version 2 of SaverGen's own format. Users keep such files, so the example never changes.</summary>
public class NativePipelineTests
{
    internal const string VersionTwo = """
        savergen-model 2
        source "by hand"
        features 2
        columns 5
        first-index 1
        name "age"
        name "id"
        name "colour"
        name "rooms"
        name "owner"
        encoded 6
        column numeric
        unit 4
        scale 1 10 1 4 0
        scale 6 0 0 1 -0.5
        missing 1:0.25 6:2
        column unused
        column categorical
        category-type text
        category "red"
        gives 2:1
        category "dark blue"
        gives 3:1
        unknown
        missing 2:1
        column categorical
        category-type number
        category "1"
        gives
        category "2.5"
        gives 4:8
        column categorical
        category-type boolean
        category "False"
        gives
        category "True"
        gives 5:1
        project 0.5 1:2 2:10 3:20
        project 0 4:1 5:100 6:1000
        label-type text
        label "no"
        label "yes"
        scheme one-vs-rest
        kernel linear
        bias-scale 1
        vector-type weights
        vectors 2
        vector 1:1
        vector 2:1
        score 0 1:1
        score 0 2:1
        end

        """;

    [Fact]
    public void Reads_and_writes_every_field()
    {
        SvmModel model = Texts.Read(VersionTwo);
        SvmVerifier verifier = SvmVerifier.From(model);
        ColumnList columns = verifier.Columns;
        Assert.Equal(
            [24.5, -392],
            verifier.Scores(columns.Row(("age", 18), ("colour", "dark blue"), ("rooms", "2.50"), ("owner", true)))
        );
        Assert.Equal([1, 2000], verifier.Scores(columns.Row(("age", null), ("colour", "Red"), ("rooms", 1), ("owner", 0))));
        Assert.Equal([10.5, -500], verifier.Scores([10, double.PositiveInfinity, double.NaN, 0, 0]));
        Assert.Equal(4, columns["age"].Unit);
        Assert.Equal(VersionTwo, Texts.Write(model));
    }

    [Fact]
    public void The_hash_is_fixed_and_covers_the_map()
    {
        Assert.Equal("daf17bbe3d020f45e09cf5e8c4a25ec9a3ea7a7919c028db576a7be51ec6caca", HashOf(VersionTwo));
        Assert.Distinct(
            new[] { ("red", "red"), ("red", "rod"), ("unit 4", "unit 5"), ("unknown\n", ""), ("6:2", "6:3"), ("3:20", "3:21") }.Select(
                edit => HashOf(VersionTwo.With(edit.Item1, edit.Item2))
            )
        );
    }

    [Fact]
    public void A_version_one_file_keeps_the_hash_that_release_1_gave_it() =>
        Assert.Equal("72a6db37d59ac9a3026be00b38884d8f13556dc901b6a733d102b114aed74ada", HashOf(Examples.Native));

    [Fact]
    public void A_map_that_only_scales_is_written_as_version_one()
    {
        string start = VersionTwo[..VersionTwo.IndexOf("columns", StringComparison.Ordinal)],
            rest = VersionTwo[VersionTwo.IndexOf("label-type", StringComparison.Ordinal)..],
            map = "columns 2\nfirst-index 1\nencoded 2\ncolumn numeric\nunit 4\nscale 1 3 1 4 0\ncolumn numeric\nscale 2 0 1 1 0\n";
        Assert.Equal(
            start.With("model 2", "model 1") + "dimension stated\nfirst-index 1\nscale 3 1 4 0\nscale 0 1 1 0\n" + rest,
            Texts.Write(Texts.Read(start + map + rest))
        );
    }

    [Fact]
    public void Refuses_a_file_cut_anywhere() =>
        Assert.All(Enumerable.Range(0, VersionTwo.Length - 1), length =>
            Assert.Throws<SvmFormatException>(() => Texts.Read(VersionTwo[..length]))
        );

    [Theory]
    [InlineData("name \"id\"\n", "", 10, "5 columns, but 4 'name' lines")]
    [InlineData("unit 4", "unit 0", 13, "must be positive")]
    [InlineData("scale 6", "scale 7", 15, "outside the model's encoded values, 1 to 6")]
    [InlineData("scale 6", "scale 1", 15, "rising indices")]
    [InlineData("gives 3:1", "gives 6:1", 23, "Encoded value 6 is already set by column 1")]
    [InlineData("\"2.5\"", "\"1.0\"", 30, "appears twice")]
    [InlineData("\"True\"", "\"yes\"", 36, "a category of this type")]
    [InlineData("project 0 4:1 5:100 6:1000\n", "", 39, "2 features, but 1 'project' lines")]
    [InlineData("project 0.5 1:2 2:10 3:20\nproject 0 4:1 5:100 6:1000\n", "", 38, "no 'project' lines")]
    public void Refuses(string old, string replacement, int line, string cause) =>
        Texts.AssertRefused(VersionTwo.With(old, replacement), line, cause);

    private static string HashOf(string text) => PreparedModel.From(Texts.Read(text)).Hash;
}
