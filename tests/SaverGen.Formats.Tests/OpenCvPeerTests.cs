using SaverGen.Verification;

namespace SaverGen.Formats.Tests;

public sealed class OpenCvOnPathTests(OpenCvPeer.OnPath peer) : OpenCvPeerTests(peer), IClassFixture<OpenCvPeer.OnPath>;

public sealed class OpenCvCurrentTests(OpenCvPeer.Current peer) : OpenCvPeerTests(peer), IClassFixture<OpenCvPeer.Current>;

public abstract class OpenCvPeerTests(OpenCvPeer peer)
{
    public static TheoryData<string> Verifiable =>
        [
            "one-feature",
            "svmsgd",
            .. from kernel in new[] { "LINEAR", "POLY", "RBF" }
               from name in new[] { "C_SVC-?-2", "C_SVC-?-4", "NU_SVC-?-2", "NU_SVC-?-4", "ONE_CLASS-?-1" }
               select name.Replace("?", kernel, StringComparison.Ordinal),
        ];

    [SkippableTheory]
    [MemberData(nameof(Verifiable))]
    public void Predicts_as_OpenCV_does_from_every_kind_of_file(string name)
    {
        string path = peer.Trained(name + ".xml");
        SvmModel model = Read(path);
        double[][] points = Around(new double[model.Header.FeatureCount], 4, 600);
        Points.AssertSameLabels(peer.Predict(path, points), Points.Predict(model, points));
        Assert.Empty(model.Header.Notes);

        // Base64 holds the very bits, so this also shows that the digits are rounded as OpenCV rounds them.
        foreach (string ending in new[] { "yml", "json", "xml.gz", "yml.gz", "64.xml", "64.yml", "64.json" })
        {
            Assert.Equal(Texts.Write(model), Texts.Write(Read(peer.Trained($"{name}.{ending}"))));
        }
    }

    [SkippableTheory]
    [InlineData("SIGMOID", "changed the sign")]
    [InlineData("CHI2", "kernel 'CHI2'")]
    [InlineData("INTER", "kernel 'INTER'")]
    [InlineData("fractional", "degree is 1.5")]
    [InlineData("EPS_SVR", "regression")]
    [InlineData("NU_SVR", "regression")]
    [InlineData("bayes", "holds 'opencv_ml_nbayes'")]
    public void Refuses_the_others_with_the_cause(string name, string cause)
    {
        SvmFormatException error = Assert.Throws<SvmFormatException>(() => Read(peer.Trained(name + ".xml")));
        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(Fault.Unsupported, error.Fault);
    }

    [SkippableTheory]
    [InlineData("chenmeng0508__SVM-OpenCV-training__svm.xml", 1e4)]
    [InlineData("extinction057__AIM_HUST_TEST__svm2.xml", 1e5)]
    [InlineData("hi-lap__sudoku_killer__svm.yml", 1)]
    public void Predicts_as_OpenCV_does_on_published_models(string name, double reach)
    {
        string path = Repository.Reference("wild/opencv/" + name);
        SvmModel model = Read(path);
        double[][] points = [.. Points.Near(model), .. Around(new double[model.Header.FeatureCount], reach, 300)];
        Points.AssertSameLabels(peer.Predict(path, points), Points.Predict(model, points));
    }

    [SkippableTheory]
    [InlineData("ties.xml", OpenCvTests.Xml)]
    [InlineData("svmsgd-ties.yml", OpenCvTests.Sgd)]
    public void Breaks_ties_as_OpenCV_does(string name, string text)
    {
        // The grid has scores of exactly zero, and votes that go round in a circle.
        double[][] grid = [.. from x in Enumerable.Range(-4, 9) from y in Enumerable.Range(-4, 9) select new double[] { x, y }];
        string path = peer.Write(name, text);
        Points.AssertSameLabels(peer.Predict(path, grid), SvmLoader.Load(path).Predict(grid));
    }

    [SkippableTheory]
    [InlineData("xml")]
    [InlineData("yml")]
    [InlineData("json")]
    public void Reads_whole_numbers_beyond_32_bits(string ending)
    {
        SvmModel model = Read(peer.Trained("large-numbers." + ending));
        Assert.Equal(2147483656, model.Coefficients.Values.Max());
        Assert.Equal(Texts.Write(Read(peer.Trained("large-numbers.64.xml"))), Texts.Write(model));
    }

    [SkippableFact]
    public void Selects_features_as_version_2_does()
    {
        // Later versions ignore var_idx, and so take the selected features alone.
        string path = peer.Write("selected.yml", OpenCvTests.Yaml);
        double[][] points = Around(new double[4], 3, 300);
        Points.AssertSameLabels(
            peer.Predict(path, [.. points.Select(point => new[] { point[1], point[3] })]),
            SvmLoader.Load(path).Predict(points)
        );
    }

    [SkippableFact]
    public void Each_label_that_OpenCV_changes_by_rounding_is_in_doubt()
    {
        string path = peer.Trained("unscaled.xml");
        AssertChangesAreInDoubt(path, Around([2e6, 2e6, 2e6, 2e6, 2e6], 2, 1000));
    }

    [SkippableFact]
    public void Each_label_that_OpenCV_changes_by_capping_a_kernel_is_in_doubt()
    {
        // Both kernels pass the cap, where they cancel. Exactly, the first is sixteen times the second.
        string text = OpenCvTests.Yaml.With("RBF,", "POLY, degree:4., coef0:0.,").With("[ 1., 0. ]", "[ 0., 2. ]");
        string path = peer.Write("capped.yml", text.With("var_all: 4", "var_all: 2").With("[ 1, 3 ]", "[ 0, 1 ]"));
        AssertChangesAreInDoubt(path, [[0, 1e10], [0, 3]]);
    }

    private static SvmModel Read(string path) => ModelLoader.Read(path, null, null, false);

    private static double[][] Around(double[] centre, double reach, int count)
    {
        Random random = new(3);
        return
        [
            .. Enumerable.Range(0, count).Select(_ => centre.Select(x => x + (reach * ((2 * random.NextDouble()) - 1))).ToArray()),
        ];
    }

    private void AssertChangesAreInDoubt(string path, double[][] points)
    {
        SvmVerifier verifier = SvmLoader.Load(path);
        SourceRounding rounding = SourceRounding.For(verifier.Model, row => verifier.Scores(row))!;
        string[] theirs = peer.Predict(path, points);
        bool[] inDoubt = Array.ConvertAll(points, point => rounding.CouldChange(point, verifier.PredictIndex(point)));
        int[] changed = [.. Enumerable.Range(0, points.Length).Where(k => theirs[k] != verifier.Predict(points[k]))];
        Assert.Equal("OpenCV", rounding.Arithmetic.Library);
        Assert.NotEmpty(changed);
        Assert.All(changed, k => Assert.True(inDoubt[k]));
        Assert.Contains(false, inDoubt);
    }
}
