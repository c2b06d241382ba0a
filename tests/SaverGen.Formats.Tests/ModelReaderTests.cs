using System.Text;

namespace SaverGen.Formats.Tests;

/// <summary>What holds for every text format.</summary>
public class ModelReaderTests
{
    [Theory]
    [InlineData(" \n", 0, "empty")]
    [InlineData("1 1:0.5 2:0.25\n", 1, "looks like data")]
    [InlineData("label,a,b\n", 1, "looks like data")]
    [InlineData("label a b\n", 1, "No model format starts with 'label'")]
    [InlineData(Examples.Range, 1, "range file")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", 1, "git lfs pull")]
    [InlineData("SVM-light Version V6.02\n", 1, "SVMlight")]
    [InlineData("\n<?xml version=\"1.0\"?>", 2, "XML")]
    [InlineData("ccopy_reg\n_reconstructor\n", 1, "savergen_export.py")]
    [InlineData("\b\u0007\u0012", 1, "is binary")]
    [InlineData("odd\u009Bword", 1, "'odd\\u009bword'")]
    public void Says_what_a_file_is_when_it_is_no_model(string text, int line, string cause) => Texts.AssertRefused(text, line, cause);

    [Fact]
    public void Refuses_options_that_do_not_fit_the_format()
    {
        foreach (string text in new[] { Examples.Saver, Examples.Native })
        {
            Texts.AssertRefused(text, 0, "range file applies only", Texts.WithRange(Examples.Range));
            Texts.AssertRefused(text, 0, "Zero-based", new ReadOptions { ZeroBased = true });
            Texts.AssertRefused(text, 0, "2 features, not the 3 stated", new ReadOptions { FeatureCount = 3 });
            Assert.Equal(2, Texts.Read(text, new ReadOptions { FeatureCount = 2 }).Header.FeatureCount);
        }

        Texts.AssertRefused(Examples.LibLinear, 0, "counts features from 1", new ReadOptions { ZeroBased = true });
    }

    [Fact]
    public void Takes_a_word_up_to_the_limit()
    {
        string longest = new('d', ModelLimits.WordLength);

        Assert.Equal(longest, Texts.Read(Examples.Saver.With("dog", longest)).Header.Labels[1]);
        Assert.Equal(Fault.TooLarge, Texts.AssertRefused(Examples.Saver.With("dog", longest + "d"), 4, "65,536 characters").Fault);
    }

    [Fact]
    public void Cancelling_stops_a_read_that_is_under_way()
    {
        using var cancellation = new CancellationTokenSource();
        using var text = new CancelsWhenRead("ovo 100000 2 rbf 1 a 1 b 1 " + string.Join(' ', new int[200_003]), cancellation);

        Assert.Throws<OperationCanceledException>(() => ModelReader.Read(text, "m", new ReadOptions(), cancellation.Token));
        Assert.NotEmpty(text.ReadToEnd());
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Reads_alike_however_the_text_arrives(string example)
    {
        string text = Examples.Named(example).With("\n", "\r\n");
        using var slow = new Trickle(text);

        Assert.Equal(
            Texts.Write(Texts.Read(text)),
            Texts.Write(ModelReader.Read(slow, "m", new ReadOptions(), CancellationToken.None))
        );
    }

    [Theory]
    [InlineData("ovo 16000000 2 rbf 1 a 8000000 b 8000000 1", "ends")]
    [InlineData(
        "svm_type c_svc\nkernel_type linear\nnr_class 2\ntotal_sv 16000000\nrho 0\nlabel 1 2\nnr_sv 8000000 8000000\n"
            + "SV\n1 16000000:1\n",
        "ends"
    )]
    [InlineData("solver_type L2R_LR\nnr_class 2\nlabel 1 2\nnr_feature 16000000\nbias 1\nw\n1\n", "ends")]
    [InlineData("savergen-model 1\nsource \"\"\nfeatures 16000000\ndimension stated\nfirst-index 1\nscale 0 1 1 0\n", "but 1 'scale'")]
    public void Allocates_nothing_for_a_claimed_count(string text, string shortfall)
    {
        string cause = "";

        Assert.InRange(Allocated(() => cause = Assert.Throws<SvmFormatException>(() => Texts.Read(text)).Cause), 0, 1 << 20);

        // The reader must have believed the count, and gone on until the text ran out.
        Assert.Contains(shortfall, cause, StringComparison.Ordinal);
    }

    [Fact]
    public void Allocates_in_proportion_to_the_entries_that_are_not_zero()
    {
        var text = new StringBuilder("ovo 1000 2 rbf 1 a 500 b 500\n");
        for (int i = 0; i <= 1000 + 1_000_000; i++)
        {
            text.Append(i % 10 == 0 ? "0.123456789012 " : "0.0 ");
        }

        string model = text.ToString();

        // An entry takes 12 bytes, once in a chunk, which may be half empty, and once in the final arrays.
        Assert.InRange(Allocated(() => Assert.Equal(100_000, Texts.Read(model).Vectors.Values.Length)), 0, 100_000 * 40);
    }

    public static TheoryData<string> Formats =>
        [nameof(Examples.Saver), nameof(Examples.LibSvm), nameof(Examples.LibLinear), nameof(Examples.Native)];

    private static long Allocated(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private sealed class CancelsWhenRead(string text, CancellationTokenSource cancellation) : StringReader(text)
    {
        public override int Read(char[] buffer, int index, int count)
        {
            cancellation.Cancel();
            return base.Read(buffer, index, count);
        }
    }

    private sealed class Trickle(string text) : StringReader(text)
    {
        public override int Read(char[] buffer, int index, int count) => base.Read(buffer, index, 1);
    }
}
