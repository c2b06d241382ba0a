namespace SaverGen.Formats.Tests;

/// <summary>Predictions against those of LIBSVM's and LIBLINEAR's own programs.</summary>
public sealed class LibSvmPeerTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static IEnumerable<object[]> Machines =>
        from type in new[] { "-s 0", "-s 1 -n 0.3", "-s 2 -n 0.4" }
        from kernel in new[] { "-t 0", "-t 1 -d 3 -g 0.5 -r -0.3", "-t 2 -g 0.7", "-t 3 -g 0.1 -r -0.2" }
        from classes in new[] { 2, 5 }
        select new object[] { type, kernel, classes };

    public static IEnumerable<object[]> Solvers =>
        from solver in Enumerable.Range(0, 8)
        from bias in new[] { "-1", "0", "2.5" }
        from classes in new[] { 2, 4 }
        select new object[] { solver, bias, classes };

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Machines))]
    public void Predicts_as_LIBSVM_does(string type, string kernel, int classes) =>
        AssertAgrees("svm-predict", Train("svm-train", $"{type} {kernel}", Clusters(classes)));

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void Predicts_as_LIBLINEAR_does(int solver, string bias, int classes) =>
        AssertAgrees("liblinear-predict", Train("liblinear-train", $"-s {solver} -B {bias}", Clusters(classes)));

    [SkippableFact]
    public void Predicts_the_vote_of_a_model_with_probabilities() =>
        AssertAgrees("svm-predict", Train("svm-train", "-b 1", Clusters(3)));

    [SkippableFact]
    public void Breaks_ties_as_the_libraries_do()
    {
        // The scores are x, -x and y: each sign of each, and each exact zero, with votes that tie in a circle.
        string votes =
            "svm_type c_svc\nkernel_type linear\nnr_class 3\ntotal_sv 3\nrho 0 0 0\nlabel 9 4 6\nnr_sv 1 1 1\nSV\n1 -1 1:1\n"
                + "0 1 2:1\n0 0 1:1\n";
        string largest = "solver_type L2R_LR\nnr_class 3\nlabel 9 4 6\nnr_feature 2\nbias -1\nw\n1 0 0\n0 1 0\n";
        double[][] grid = [.. from x in Enumerable.Range(-1, 3) from y in Enumerable.Range(-1, 3) select new double[] { x, y }];

        AssertAgrees("svm-predict", scratch.Write("votes", votes), grid);
        AssertAgrees("liblinear-predict", scratch.Write("largest", largest), grid);
    }

    [SkippableFact]
    public void A_stated_feature_that_no_support_vector_has_changes_an_RBF_score()
    {
        string path = Train("svm-train", "-t 2", Clusters(3));
        SvmModel model = ModelFile.Read(path, 7, null, false);
        double[][] near = Points.Near(model),
            moved = [.. near.Select(point => (double[])[.. point[..6], 2])];

        Points.AssertSameLabels(Predict("svm-predict", path, Points.AsSparse(moved)), Points.Predict(model, moved));
        Assert.NotEqual(Points.Predict(model, near), Points.Predict(model, moved));
    }

    [SkippableTheory]
    [InlineData("svm", "-1", "1")]
    [InlineData("svm", "0", "0.7")]
    [InlineData("liblinear", "-1", "1")]
    public void Scales_as_svm_scale_does(string library, string lower, string upper)
    {
        // Feature 7 is constant in training, so svm-scale drops it.
        string range = scratch.PathOf("range");
        string path = Train(
            $"{library}-train",
            "",
            Scale(Clusters(3).Replace("\n", " 7:5 8:0\n", StringComparison.Ordinal), "-l", lower, "-u", upper, "-s", range)
        );
        SvmModel model = ModelFile.Read(path, 8, range, false);
        double[][] points = Points.Near(model);

        Points.AssertSameLabels(
            Predict($"{library}-predict", path, Scale(Points.AsSparse(points), "-r", range)),
            Points.Predict(model, points)
        );

        string Scale(string data, params string[] options) =>
            ProcessResult.Run(Repository.Peer("svm-scale"), [.. options, scratch.Write("raw", data)]).Succeeded().Output;
    }

    [SkippableFact]
    public void Reads_a_wide_sparse_model()
    {
        var random = new Random(5);
        double[][] points =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(_ =>
                    Enumerable.Range(1, 45_000).Select(index => index == 45_000 || random.Next(500) == 0 ? 1.0 : 0).ToArray()
                ),
        ];

        AssertAgrees("liblinear-predict", Train("liblinear-train", "-B 1", Points.AsSparse(points, label: row => row % 5)), points);
    }

    [SkippableTheory]
    [InlineData("libsvm/aydindemircioglu__SVMBridge__LIBSVM.australian.model")]
    [InlineData("libsvm/bioidiap__bob.learn.libsvm__heart.svmmodel")]
    [InlineData("libsvm/bioidiap__bob.learn.libsvm__heart_one_class.svmmodel")]
    [InlineData("libsvm/bioidiap__bob.learn.libsvm__iris.svmmodel")]
    [InlineData("libsvm/ccerhan__LibSVMsharp__wine_model.txt")]
    [InlineData("libsvm/howieliang__LibSVM4Processing__e2_test.model")]
    [InlineData("libsvm/howieliang__LibSVM4Processing__e4_test.model")]
    [InlineData("libsvm/ralfbiedert__ffsvm-rust__dense_m_csvm_sigmoid.libsvm")]
    [InlineData("libsvm/zhongcheng0519__libsvm_for_embeded__test.model")]
    [InlineData("liblinear/daksh-ddt__liblinear-example__model")]
    [InlineData("liblinear/sekia__Algorithm-LibLinear__classifier.model")]
    [InlineData("liblinear/travisbrady__oliblinear__heart_scale.model")]
    public void Predicts_a_public_model_as_its_library_does(string name) =>
        AssertAgrees(
            name.StartsWith("libsvm", StringComparison.Ordinal) ? "svm-predict" : "liblinear-predict",
            Repository.Reference("wild/" + name)
        );

    [SkippableFact]
    public void Predicts_a_public_model_as_LIBSVM_does_without_its_extra_keys()
    {
        string path = Repository.Reference("wild/libsvm/zhijiee__matlab_svm_classifier__svm_model.txt");
        string cleaned = scratch.Write(
            "cleaned",
            string.Join('\n', File.ReadLines(path).Where(line => line is not ("probability 1" or "C 9"))) + "\n"
        );

        AssertAgrees("svm-predict", path, peerPath: cleaned);
    }

    [SkippableFact]
    public void Predicts_a_public_one_class_model_as_LIBLINEAR_does_with_rho_for_a_bias()
    {
        // Releases before 2.40 have no one-class solver.
        string path = Repository.Reference("wild/liblinear/bwaldvogel__liblinear-java__one_class_model");
        string restated =
            File.ReadAllText(path).With("ONECLASS_SVM", "L2R_LR").With("bias -1\nrho 15000.187654292313", "label 1 -1\nbias 1")
            + "-15000.187654292313\n";

        AssertAgrees("liblinear-predict", path, peerPath: scratch.Write("restated", restated));
    }

    [SkippableTheory]
    [InlineData("libsvm/aydindemircioglu__SVMBridge__BVM.australian.model", 1, "'bvm'")]
    [InlineData("libsvm/aydindemircioglu__SVMBridge__LIBSVM.mnist.multiclass.model", 8, "adds up to 770")]
    [InlineData("libsvm/krshrimali__No-Reference-Image-Quality-Assessment-using-BRISQUE-Model__allmodel", 1, "regression")]
    [InlineData("libsvm/ricardofrantz__libsvm-rs__iris_precomputed.model", 2, "precomputed")]
    [InlineData("libsvm/zhijiee__matlab_svm_classifier__Mymodel", 7, "'gamma', 'label', 'nr_sv'")]
    [InlineData("liblinear/NathanHowell__liblinear__dot.model", 1, "'SPOC_SVM_MULTICLASS'")]
    public void Says_why_a_public_model_is_refused(string name, int line, string cause) =>
        Texts.AssertRefused(File.ReadAllText(Repository.Reference("wild/" + name)), line, cause);

    /// <summary>Overlapping classes with labels out of order, and a quarter of the values missing.</summary>
    private static string Clusters(int classes)
    {
        var random = new Random(classes);
        int[] labels = [7, -2, 0, 31, 4];
        double[][] centres = [.. labels.Select(_ => Enumerable.Range(0, 6).Select(_ => (3 * random.NextDouble()) - 1).ToArray())];
        IEnumerable<double[]> rows = Enumerable
            .Range(0, 120)
            .Select(row =>
                centres[row % classes].Select(centre => random.Next(4) == 0 ? 0 : centre + random.NextDouble() - 0.5).ToArray()
            );
        return Points.AsSparse(rows, label: row => labels[row % classes]);
    }

    private string Train(string program, string options, string data)
    {
        string path = scratch.PathOf("model");
        ProcessResult
            .Run(
                Repository.Peer(program),
                ["-q", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), scratch.Write("train", data), path]
            )
            .Succeeded();
        return path;
    }

    private string[] Predict(string program, string model, string data)
    {
        ProcessResult.Run(Repository.Peer(program), scratch.Write("test", data), model, scratch.PathOf("labels")).Succeeded();
        return File.ReadAllLines(scratch.PathOf("labels"));
    }

    private void AssertAgrees(string program, string path, double[][]? points = null, string? peerPath = null)
    {
        SvmModel model = ModelFile.Read(path, null, null, false);
        points ??= Points.Near(model);
        Points.AssertSameLabels(
            Predict(program, peerPath ?? path, Points.AsSparse(points, model.Header.FirstIndex)),
            Points.Predict(model, points)
        );
    }
}
