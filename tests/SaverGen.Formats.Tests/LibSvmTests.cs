namespace SaverGen.Formats.Tests;

public class LibSvmTests
{
    private const string OneClass = "svm_type one_class\nkernel_type linear\nnr_class 2\ntotal_sv 1\nrho 2\nSV\n1 1:1\n";

    [Fact]
    public void Reads_every_field()
    {
        SvmModel model = Texts.Read(Examples.LibSvm);

        Assert.Equal(["3", "1", "2"], model.Header.Labels);
        Assert.Equal((true, 1, Dimension.Inferred), (model.Header.NumericLabels, model.Header.FirstIndex, model.Header.Dimension));
        Assert.Equal(new Kernel(KernelKind.Rbf, 0.5), model.Header.Kernel);
        Assert.Equal(
            [
                [1, 0],
                [0, 2],
                [3, 4],
                [5, 6],
            ],
            model.Vectors.Dense(model.Header.FeatureCount)
        );
        Assert.Equal(
            [
                [11, -21, -31, 0],
                [12, 0, 0, -41],
                [0, 22, 0, -42],
            ],
            model.Coefficients.Dense(4)
        );
        Assert.Equal([0.25, -0.5, 0.75], model.Biases);
        Assert.Empty(model.Header.Notes);
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", " \n\n")]
    [InlineData(" ", " \t ")]
    [InlineData("svm_type", "\uFEFFsvm_type")]
    [InlineData("label 3 1 2", "label 3.0 +1 2e0")]
    [InlineData("c_svc\nkernel_type rbf", "0\nkernel_type 2")]
    [InlineData("c_svc\nkernel_type rbf", "C_SVC\nkernel_type RBF")]
    [InlineData("gamma", "degree 3\ncoef0 7\ngamma")]
    [InlineData("svm_type c_svc\nkernel_type rbf\ngamma 0.5", "gamma 0.5\nkernel_type rbf\nsvm_type nu_svc")]
    [InlineData(" 2:2", " 1:0.0 2:2")]
    public void Reads_other_spellings_alike(string old, string replacement) =>
        Assert.Equal(Texts.Write(Texts.Read(Examples.LibSvm)), Texts.Write(Texts.Read(Examples.LibSvm.With(old, replacement))));

    [Theory]
    [InlineData("nr_class", "C 9\nnr_class", "Line 4 was ignored: 'C'")]
    [InlineData("nr_sv", "probA 1 2 3\nprobB nan 2 3\nnr_sv", "with -b 1")]
    [InlineData("2:6\n", "2:6\nCPU Time = 0.1 second\n", "from 'CPU' on line 14")]
    [InlineData("2:6\n", "2:6", "does not end with a line break")]
    public void Says_what_it_leaves_out(string old, string replacement, string note) =>
        Assert.Contains(
            note,
            Assert.Single(Texts.Read(Examples.LibSvm.With(old, replacement)).Header.Notes),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_one_class_model_answers_one_only_above_rho()
    {
        SvmModel model = Texts.Read(OneClass.With("SV", "label 5 6\nSV"));

        Assert.Equal(
            ["1", "-1", "-1"],
            Points.Predict(
                model,
                [
                    [2.5],
                    [2],
                    [1.5],
                ]
            )
        );
        Assert.Contains("'label' was ignored", Assert.Single(model.Header.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Index_zero_is_a_feature_when_the_file_or_the_user_says_so()
    {
        SvmModel mentioned = Texts.Read(Examples.LibSvm.With("12 1:1", "12 0:0.0 1:1"));

        Assert.Equal((0, 3), (mentioned.Header.FirstIndex, mentioned.Header.FeatureCount));
        Assert.Equal([0, 5, 6], mentioned.Vectors.Dense(3)[3]);
        Assert.Equal(Texts.Write(mentioned), Texts.Write(Texts.Read(Examples.LibSvm, new ReadOptions { ZeroBased = true })));
    }

    [Fact]
    public void A_stated_dimension_may_add_features_but_not_drop_them()
    {
        foreach (string text in new[] { Examples.LibSvm, Texts.Write(Texts.Read(Examples.LibSvm)) })
        {
            ModelHeader header = Texts.Read(text, new ReadOptions { FeatureCount = 5 }).Header;

            Assert.Equal((5, Dimension.Stated), (header.FeatureCount, header.Dimension));
            Texts.AssertRefused(text, 0, "features 1 to 2, which is more than the 1 stated", new ReadOptions { FeatureCount = 1 });
            Texts.AssertRefused(text, 0, "the limit is 16,777,216", new ReadOptions { FeatureCount = int.MaxValue });
        }
    }

    [Theory]
    [InlineData("c_svc", "epsilon_svr", 1, "regression")]
    [InlineData("c_svc", "nu_svr", 1, "regression")]
    [InlineData("c_svc", "bvm", 1, "'bvm' is not one of")]
    [InlineData("rbf", "precomputed", 2, "precomputed")]
    [InlineData("rbf", "laplace", 2, "'laplace' is not one of")]
    [InlineData("nr_class 3", "nr_class 1", 4, "at least 2 classes")]
    public void Says_why_a_valid_model_cannot_be_verified(string old, string replacement, int line, string cause) =>
        Assert.Equal(Fault.Unsupported, Texts.AssertRefused(Examples.LibSvm.With(old, replacement), line, cause).Fault);

    [Theory]
    [InlineData("gamma 0.5\n", "", 8, "no line for 'gamma'")]
    [InlineData("rbf", "polynomial", 9, "no line for 'degree', 'coef0'")]
    [InlineData("0.5\nnr", "-0.5\nnr", 3, "cannot be negative")]
    [InlineData("0.5\nnr", "0,5\nnr", 3, "written with a point")]
    [InlineData("0.5\nnr", "0.5 0.6\nnr", 3, "Expected the end of the line")]
    [InlineData("nr_class", "gamma 1\nnr_class", 4, "already given on line 3")]
    [InlineData("total_sv 4", "total_sv 2000000000", 5, "the limit is 16,777,216")]
    [InlineData("total_sv 4", "total_sv 5", 8, "adds up to 4 support vectors, but 'total_sv' is 5")]
    [InlineData(" -0.75", "", 6, "'rho' has 2 values, but a model of 3 classes needs 3")]
    [InlineData("-0.75", "-nan", 6, "'-nan' is not a finite number")]
    [InlineData("label 3 1 2", "label 3 1", 7, "'label' has 2 values")]
    [InlineData("label 3 1 2", "label 1 +1 2", 7, "'1' appears twice")]
    [InlineData("nr_sv 1 2 1", "nr_sv 3 2 -1", 8, "not negative")]
    [InlineData("SV\n", "", 9, "Expected a header line or 'SV'")]
    [InlineData("11 12", "11", 10, "Expected a coefficient, but '1:1'")]
    [InlineData("11 12", "11 12 13", 10, "Expected index:value, but found '13'")]
    [InlineData("1:3 2:4", "2:3 1:4", 12, "1 follows 2")]
    [InlineData("1:3 2:4", "1:3 1:4", 12, "1 follows 1")]
    [InlineData("1:3", "-1:3", 12, "Expected an index")]
    [InlineData("2:4", "2:1e999", 12, "not a finite number")]
    [InlineData("2:4", "99999999999:4", 12, "the limit is 16,777,216")]
    [InlineData("-41 -42 1:5 2:6\n", "", 12, "ends after 3 of its 4")]
    [InlineData("2:6\n", "2:6\n1 1 1:1\n", 14, "more support vectors than the 4")]
    [InlineData("2:6\n", "2:6\nsvm_type c_svc\n", 14, "A second model")]
    public void Refuses(string old, string replacement, int line, string cause)
    {
        Texts.AssertRefused(Examples.LibSvm.With(old, replacement), line, cause);
        Texts.AssertRefused(Examples.LibSvm.With(old, replacement).With("\n", "\r\n"), line, cause);
    }

    [Fact]
    public void Refuses_a_trained_model_cut_anywhere_before_its_last_value_ends()
    {
        string text = File.ReadAllText(Repository.PathOf("samples/models/iris-poly.model"));

        Assert.All(Enumerable.Range(0, text.Length - 1), length =>
            Assert.Throws<SvmFormatException>(() => Texts.Read(text[..length]))
        );
        Assert.Equal(Texts.Read(text).Vectors.Values, Texts.Read(text[..^1]).Vectors.Values);
    }
}
