namespace SaverGen.Formats.Tests;

public class RangeFileTests
{
    [Fact]
    public void Maps_linearly_without_clipping()
    {
        ModelHeader header = Texts.Read(Examples.LibSvm, Texts.WithRange(Examples.Range)).Header;

        Assert.Equal([-1, 0, 1, 2], new double[] { 10, 20, 30, 40 }.Select(raw => header.Map.Scaler!.Apply(0, raw)));
        Assert.Equal(Dimension.IgnoresExtra, header.Dimension);
        Assert.Empty(header.Notes);
    }

    [Theory]
    [InlineData("2 0 4", "2 4 4")]
    [InlineData("2 0 4", "3 0 4")]
    public void Zeroes_a_feature_that_is_constant_or_missing(string old, string replacement)
    {
        ModelHeader header = Texts.Read(Examples.LibSvm, Texts.WithRange(Examples.Range.With(old, replacement))).Header;

        Assert.Equal(0, header.Map.Scaler!.Apply(1, 123));
        Assert.Contains("uses feature 2, which the range file sets to zero", Assert.Single(header.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Adds_the_features_that_no_support_vector_mentions()
    {
        SvmModel model = Texts.Read(Examples.LibSvm, Texts.WithRange(Examples.Range.With("1 10", "0 0 1\n1 10") + "4 0 1\n"));

        Assert.Equal((0, 5), (model.Header.FirstIndex, model.Header.FeatureCount));
        Assert.Equal([0, 5, 6, 0, 0], model.Vectors.Dense(5)[3]);
    }

    [Fact]
    public void Says_that_scaled_labels_are_not_scaled_back() =>
        Assert.Contains(
            "'y' section",
            Assert.Single(Texts.Read(Examples.LibLinear, Texts.WithRange("y\n0 1\n2 9\n" + Examples.Range)).Header.Notes),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("x\n", "", 2, "starts with 'x'")]
    [InlineData("x\n", "z\n", 1, "Expected 'x'")]
    [InlineData("-1 1", "1 1", 2, "a single point")]
    [InlineData("10 30", "30 10", 3, "lower bound is above")]
    [InlineData("10 30", "-1e308 1e308", 3, "too large")]
    [InlineData("2 0 4", "1 0 4", 4, "1 follows 1")]
    [InlineData("2 0 4", "2 0", 4, "Expected an upper bound")]
    [InlineData("1 10 30\n2 0 4\n", "", 2, "no features")]
    public void Refuses_in_the_range_files_name(string old, string replacement, int line, string cause) =>
        Assert.Equal(
            "r",
            Texts.AssertRefused(Examples.LibSvm, line, cause, Texts.WithRange(Examples.Range.With(old, replacement))).FileName
        );
}
