namespace SaverGen.Formats.Tests;

public class NativeFormatTests
{
    private const string LinearVersionOne = """
        savergen-model 1
        source "LIBLINEAR"
        features 2
        dimension ignores-extra
        first-index 1
        label-type numeric
        label "3"
        label "1"
        label "2"
        scheme one-vs-rest
        kernel linear
        bias-scale 2
        vector-type weights
        vectors 3
        vector 1:1 2:4
        vector 1:2
        vector 1:3 2:6
        score 7 1:1
        score 8 2:1
        score 9 3:1
        end

        """;

    [Fact]
    public void Reads_every_field_of_version_one()
    {
        SvmModel model = Texts.Read(Examples.Native);
        ModelHeader header = model.Header;

        Assert.Equal(("by hand", "Shown once.", false), (header.Format, Assert.Single(header.Notes), header.NumericLabels));
        Assert.Equal(["width (cm)", "高さ"], header.ColumnNames);
        Assert.Equal(["say \"a\"", "two\nlines\\", "{c}"], header.Labels);
        Assert.Equal(((7 - 1) * 2 / 4.0) + 0.5, header.Map.Scaler!.Apply(0, 7));
        Assert.Equal(new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: false, TiesAreDraws: false), header.Rule);
        Assert.Equal(new Kernel(KernelKind.Polynomial, 0.5, -1, 3), header.Kernel);
        Assert.Equal(
            [
                [1, 0],
                [0, 0],
                [3, -4.5e-7],
            ],
            model.Vectors.Dense(2)
        );
        Assert.Equal(
            [
                [11, -21, 0],
                [12, 0, -41],
                [0, 0, 0],
            ],
            model.Coefficients.Dense(3)
        );
        Assert.Equal([0.25, -0.5, 0.75], model.Biases);
    }

    [Fact]
    public void Writes_version_one()
    {
        Assert.Equal(Examples.Native, Texts.Write(Texts.Read(Examples.Native)));
        Assert.Equal(LinearVersionOne, Texts.Write(Texts.Read(Examples.LibLinear)));
    }

    [Theory]
    [InlineData(nameof(Examples.Saver), "polynomial", "polynomial")]
    [InlineData(nameof(Examples.LibSvm), "12 1:1", "12 0:0.1 1:1e-320")]
    [InlineData(nameof(Examples.LibSvm), "rbf", "sigmoid\ncoef0 -0.1\nprobA 0")]
    [InlineData(nameof(Examples.LibSvm), "rbf", "linear")]
    [InlineData(nameof(Examples.LibLinear), "bias 2", "bias 0.1")]
    public void Loses_nothing_of_another_format(string example, string old, string replacement)
    {
        SvmModel model = Texts.Read(Examples.Named(example).With(old, replacement));
        SvmModel again = Texts.Read(Texts.Write(model));

        // Equivalence covers every field, but takes an array's items in any order.
        Assert.Equivalent(model, again, strict: true);
        Assert.Equal(model.Header.Labels, again.Header.Labels);
        Assert.Equal(model.Vectors.Dense(model.Header.FeatureCount), again.Vectors.Dense(model.Header.FeatureCount));
        Assert.Equal(model.Coefficients.Dense(model.Vectors.RowCount), again.Coefficients.Dense(model.Vectors.RowCount));
        Assert.Equal(model.Biases, again.Biases);
    }

    [Fact]
    public void Keeps_any_text()
    {
        string[] labels = ["", " a ", "\r\n\t\0", "\"", "\\u0041", "\u2028\u202E\uFEFF\uFFFD", "😀", "\uD800", "ελληνικά"];
        SvmModel model = Texts.Read(Examples.Native);

        foreach (string[] three in labels.Chunk(3))
        {
            string text = Texts.Write(model with { Header = model.Header with { Labels = three } });
            Assert.Equal(
                three,
                Texts.Read(System.Text.Encoding.UTF8.GetString(System.Text.Encoding.UTF8.GetBytes(text))).Header.Labels
            );
        }

        Assert.Equal("/\b\f\n\r\té", Texts.Read(Examples.Native.With("{c}", @"\/\b\f\n\r\t\u00E9")).Header.Labels[2]);
    }

    [Fact]
    public void Refuses_a_file_cut_anywhere() =>
        Assert.All(Enumerable.Range(0, Examples.Native.Length - 1), length =>
            Assert.Throws<SvmFormatException>(() => Texts.Read(Examples.Native[..length]))
        );

    [Theory]
    [InlineData("model 1", "model 3", 1, "version 3")]
    [InlineData("dimension stated\n", "", 5, "Expected 'dimension', but found 'first-index'")]
    [InlineData("stated", "guessed", 5, "Expected 'stated' or 'inferred' or 'ignores-extra'")]
    [InlineData("高さ", "width (cm)", 8, "appears twice")]
    [InlineData("name \"高さ\"\n", "", 8, "2 features, but 1 'name' lines")]
    [InlineData("1 2 4 0.5", "1 2 0 0.5", 9, "divided by zero")]
    [InlineData("1 2 4 0.5", "1 2 4", 9, "four constants")]
    [InlineData("text", "numeric", 12, "Expected a numeric label")]
    [InlineData("\"{c}\"", "c", 14, "double quotes")]
    [InlineData("{c}", "a\"b", 14, "double quotes")]
    [InlineData("{c}", "\\u12", 14, "double quotes")]
    [InlineData("{c}", "\\", 14, "double quotes")]
    [InlineData("degree 3", "degree 1001", 21, "the limit is 1,000")]
    [InlineData("vectors 3", "vectors 2000000000", 22, "the limit is 16,777,216")]
    [InlineData("vectors 3", "vectors 4", 26, "Expected 'vector', but found 'score'")]
    [InlineData("vector 1:1", "vector 0:1", 23, "outside the model's features, 1 to 2")]
    [InlineData("3:-41", "4:-41", 27, "outside the model's vectors, 1 to 3")]
    [InlineData("end\n", "end\nend\n", 30, "nothing after 'end'")]
    public void Refuses(string old, string replacement, int line, string cause) =>
        Texts.AssertRefused(Examples.Native.With(old, replacement), line, cause);

    [Fact]
    public void Refuses_numeric_labels_of_equal_value() =>
        Texts.AssertRefused(LinearVersionOne.With("\"2\"", "\"+1.0\""), 9, "'1' appears twice");
}
