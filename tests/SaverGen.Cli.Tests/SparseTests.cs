using System.Text;
using SaverGen.Cli.Data;

namespace SaverGen.Cli.Tests;

public sealed class SparseTests : DataTest
{
    // The third feature takes the second row far from both support vectors, which changes its label.
    private const string Wider = "1 1:1\n1 1:1 3:2\n";

    private string Rbf => Files.Write("rbf.model", TinyRbf);

    [Theory]
    [InlineData("+1 1:0.5 2:-2\n-1 2:3\n1\n")]
    [InlineData("# made by a script\r\n1.0\tqid:4\t1:.5  2:-2e0 # first\r\n\r\n-1 qid:4 2:3 \r\n1 qid:5")]
    public void Rows_are_read_literally(string text) => Assert.Equal(["1: 0.5 -2", "-1: 0 3", "1: 0 0"], Read(Rbf, text).Lines);

    [Fact]
    public void Labels_may_be_absent() => Assert.Equal([": 0.5 0", ": 0 3"], Read(Rbf, "1:0.5\n2:3\n").Lines);

    [Theory]
    [InlineData("1 2:1 1:1", "must rise")]
    [InlineData("1 1:1 1:2", "must rise")]
    [InlineData("1 1:nan", "not a finite number")]
    [InlineData("1 1:0,5", "'0,5'")]
    [InlineData("1 1:1 2:", "is empty")]
    [InlineData("1 1:1 2", "expected index:value")]
    [InlineData("1 -1:1", "expected index:value")]
    [InlineData("1 99999999999:1", "expected index:value")]
    [InlineData("1 2000000000:1", "last index is 2")]
    [InlineData("1:1", "no label")]
    [InlineData("1,0.5,0.5", "expected a label and index:value")]
    public void A_bad_row_names_its_line(string row, string cause) =>
        Run("predict", Rbf, Data($"1 1:1\n{row}\n")).Refused("data.csv(2)", cause);

    [Fact]
    public void The_tool_widens_an_rbf_model_to_the_data()
    {
        ProcessResult result = Run("predict", Rbf, Data(Wider)).Succeeded();
        Assert.Equal(["1", "-1"], result.Lines);
        Assert.Contains("the data uses index 3", result.Error);
        Assert.Equal(["1", "-1"], Run("predict", Rbf, Data("1,1,0,0\n-1,1,0,2\n"), "--label", "first").Succeeded().Lines);
    }

    [Fact]
    public void A_feature_that_only_the_data_has_is_perturbed_too()
    {
        string data = Data("1 1:1 3:0\n");
        Assert.Equal(["robust"], Json("verify", Rbf, data, "--feature-radii", "0.1,0.1,0.1").Each("verdict"));
        Assert.Equal(["refuted"], Json("verify", Rbf, data, "--feature-radii", "0,0,2").Each("verdict"));
    }

    [Fact]
    public void A_model_that_cannot_be_widened_says_how_to_state_its_features()
    {
        RunFixed(Rbf, "predict", Data(Wider)).Refused("data.csv(2)", "SvmFeatures=\"3\"");
        RunFixed(Rbf, "predict", Data("1,1,0,0.5\n"), "--label", "first").Refused("SvmFeatures=\"3\"");
        RunFixed(Rbf, "predict", Data("1 0:1 1:1\n")).Refused("index 0", "SvmZeroBased");
        Input = Encoding.UTF8.GetBytes(Wider);
        Run("predict", Rbf, "-").Refused("standard input(2)", "--features 3");
        Assert.Equal(["1", "-1"], Run("predict", Rbf, "-", "--features", "3").Succeeded().Lines);
        Run("predict", Rbf, Data(Wider), "--features", "2").Refused("index 3");
    }

    [Fact]
    public void Features_without_weight_are_left_out_with_a_note()
    {
        string linear = Files.Write("linear.model", TinyRbf.Replace("rbf\ngamma 1", "linear", StringComparison.Ordinal));
        ProcessResult result = RunFixed(linear, "predict", Data(Wider)).Succeeded();
        Assert.Equal(["1", "1"], result.Lines);
        Assert.Contains("no weight to indices above 2", result.Error);
    }

    [Fact]
    public void For_libsvm_index_zero_is_a_feature_and_is_not_shifted()
    {
        ProcessResult result = Run("predict", Rbf, Data("1 0:0 1:1\n1 0:2 1:1\n1 0:0.1 2:1\n")).Succeeded();
        Assert.Equal(["1", "-1", "-1"], result.Lines);
        Assert.Contains("the data uses index 0 and the model does not", result.Error);

        string zeroBased = Files.Write("zero.model", TinyRbf.Replace("1 1:1\n-1 2:1", "1 0:1\n-1 1:1", StringComparison.Ordinal));
        result = Run("predict", zeroBased, Data("1 1:1\n-1 2:1\n")).Succeeded();
        Assert.Equal(["-1", "-1"], result.Lines);
        Assert.Contains("the model's indices run from 0 to 1, and the data's from 1 to 2", result.Error);
    }

    [Fact]
    public void A_file_of_only_labels_is_rows_of_zeros_with_a_warning()
    {
        ProcessResult result = Read(Rbf, "1 \n-1 qid:2\n");
        Assert.Equal(["1: 0 0", "-1: 0 0"], result.Lines);
        Assert.Contains("hold only labels", result.Error);
    }

    [Theory]
    [InlineData("up 1:5 3:6\n", "up: 5 0 6", "")]
    [InlineData("up 0:5 2:6\n", "up: 5 0 6", "count from 0")]
    [InlineData("# Column indices are zero-based\nup 1:5 2:6\n", "up: 0 5 6", "count from 0")]
    [InlineData("# Column indices are one-based\nup 1:5 2:6\n", "up: 5 6 0", "")]
    [InlineData("up 1:5 2:6\n", "up: 5 6 0", "settle it with --first-index")]
    public void Rows_for_an_exported_model_may_count_from_zero(string text, string read, string said)
    {
        ProcessResult result = Read(Line(), text);
        Assert.Equal([read], result.Lines);
        Assert.True(said == "" ? result.Error == "" : result.Error.Contains(said, StringComparison.Ordinal), result.Error);
    }

    [Theory]
    [InlineData("a 1:50 2:3\n", "a: 0 50 3")]
    [InlineData("a 2:50\n", "a: 0 50 0")]
    public void The_support_vectors_show_where_the_rows_count_from(string text, string read) =>
        Assert.Equal([read], Read(Files.Write("m.dat", "ovo 3 2\nrbf 1\na 1 b 1\n1 -1\n0 45 0\n0 55 4\n0\n"), text).Lines);

    [Fact]
    public void Stray_values_in_a_feature_that_was_always_zero_show_that_the_rows_count_from_zero()
    {
        string model = Files.Write("m.dat", "ovo 3 2\nrbf 1\na 1 b 1\n1 -1\n0 0 0\n0 9 9\n0\n");
        string rows = string.Concat(Enumerable.Range(0, 100).Select(row => row % 8 == 0 ? "a 1:2 2:3\n" : "a 2:3\n"));
        Assert.Equal(["a: 0 2 3", "a: 0 0 3"], Read(model, rows).Lines[..2]);
    }

    [Fact]
    public void The_first_index_can_be_stated_for_any_model()
    {
        ProcessResult result = Read(Line(), new DataSettings(Data("up 1:5 2:6\n")) { FirstIndex = 0 });
        Assert.Equal(("up: 0 5 6\n", ""), (result.Output, result.Error));
        Assert.Equal(["1: 5 0 6"], Read(Rbf, new DataSettings(Data("1 0:5 2:6\n")) { FirstIndex = 0 }).Lines);
        Run("predict", Line(), Data("up 0:5\n"), "--first-index", "1").Refused("index 0");
        Run("predict", Line(), Data(FourRows), "--first-index", "0").Refused("describes sparse rows");
    }

    [SkippableTheory]
    [InlineData("ccerhan__LibSVMsharp__wine_model.txt", "ccerhan__LibSVMsharp__wine.txt")]
    [InlineData("bioidiap__bob.learn.libsvm__heart_one_class.svmmodel", "bioidiap__bob.learn.libsvm__heart.svmdata")]
    [InlineData("bioidiap__bob.learn.libsvm__iris.svmmodel", "bioidiap__bob.learn.libsvm__heart.svmdata")]
    [InlineData("bioidiap__bob.learn.libsvm__heart.svmmodel", "ralfbiedert__ffsvm-rust__dense_problem.in")]
    [InlineData("ralfbiedert__ffsvm-rust__dense_m_csvm_sigmoid.libsvm", "ralfbiedert__ffsvm-rust__dense_problem.in")]
    [InlineData("howieliang__LibSVM4Processing__e4_test.model", "howieliang__LibSVM4Processing__dna.scale.t")]
    [InlineData("aydindemircioglu__SVMBridge__LIBSVM.australian.model", "aydindemircioglu__SVMBridge__australian.test")]
    public void Public_files_predict_what_libsvm_does(string model, string data)
    {
        (model, data) = (Repository.Reference("wild/libsvm/" + model), Repository.Reference("wild/libsvm/" + data));
        ProcessResult.Run(Repository.Peer("svm-predict"), data, model, Files.PathOf("labels")).Succeeded();
        Assert.Equal(File.ReadAllLines(Files.PathOf("labels")), Run("predict", model, data).Succeeded().Lines);
    }

    [Fact]
    public void A_range_file_puts_the_data_in_raw_units()
    {
        string range = Files.Write("range", "x\n0 1\n1 100 200\n2 0 10\n"),
            data = Data("1 1:200\n-1 1:100 2:10\n");
        Assert.Equal(["1", "-1"], Run("predict", Rbf, data, "--range", range).Succeeded().Lines);
        Assert.Equal(["-1", "-1"], Run("predict", Rbf, data).Succeeded().Lines);
    }
}
