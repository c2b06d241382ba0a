using System.Globalization;
using System.Text;
using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

/// <summary>Text classifiers: many classes, and support vectors that each use a few of very many features.</summary>
public class ManyClassesTests
{
    private const int Features = 50_000,
        WordsPerClass = 6;

    [Theory]
    [InlineData("generic")]
    [InlineData("tables")]
    public void A_hundred_classes_load_predict_and_verify(string engine)
    {
        using Scratch scratch = new();
        string path = scratch.Write("topics.model", Topics(100));
        SvmVerifier verifier = engine == "generic" ? SvmVerifier.Load(path) : Compiler.Compile(path, "auto");
        Assert.Equal(engine, verifier.Engine);
        foreach (int topic in new[] { 0, 41, 99 })
        {
            double[] sample = Document(topic);
            Assert.Equal(topic, verifier.PredictIndex(sample));
            Assert.Equal(Outcome.Robust, verifier.Verify(sample, Perturbation.LInf(0.49), Method.Hybrid).Outcome);
            Verdict verdict = verifier.Verify(sample, Perturbation.LInf(0.51), Method.Refined);
            Assert.NotEqual(topic, verifier.PredictIndex(verdict.Counterexample));
        }
    }

    [Fact]
    public void Memory_follows_the_entries()
    {
        // Dense weights would take 2 GB.
        string text = Topics(100);
        long before = GC.GetAllocatedBytesForCurrentThread();
        SvmVerifier verifier = SvmVerifier.From(Read(text));
        verifier.Verify(Document(7), Perturbation.LInf(0.51), Method.Refined);
        Assert.Equal(64, verifier.Model.Hash.Length);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 20);
    }

    [Theory]
    [InlineData(Method.Hybrid)]
    [InlineData(Method.Refined)]
    public void Sparse_rows_give_the_answers_and_the_hash_of_dense_ones(Method method)
    {
        PreparedModel sparse = PreparedModel.From(Read(Topics(8)));
        SparseWeightRows rows = Assert.IsType<SparseWeightRows>(sparse.Linear!.Rows);
        double[] weights = [.. Enumerable.Range(0, 28).SelectMany(score => rows.DenseRow(score, new double[Features]).ToArray())];
        PreparedModel dense = sparse with { Linear = sparse.Linear with { Rows = new DenseWeightRows(weights, Features) } };
        Assert.Equal(dense.Hash, sparse.Hash);

        // Release 1 gave this.
        Assert.Equal("9a8fff3a96654412187a340f019028c645aabb0b9538c2c65909741cd88362eb", sparse.Hash);

        SvmVerifier[] verifiers =
        [
            .. new[] { sparse, dense }.Select(model => new SvmVerifier(
                Engines.EngineFactory.Create(model, new Compiled.LoadedShape(model.Header))
            )),
        ];
        double[] sample = [.. Document(2).Zip(Document(5), (x, y) => x + (0.5 * y))];
        Assert.Equal(verifiers[1].Scores(sample), verifiers[0].Scores(sample));
        foreach (double radius in new[] { 0.2, 0.3 })
        {
            Verdict[] verdicts = Array.ConvertAll(verifiers, verifier => verifier.Verify(sample, Perturbation.LInf(radius), method));
            Assert.All(verdicts, verdict => Assert.Equal(radius < 0.25 ? Outcome.Robust : Outcome.Refuted, verdict.Outcome));
            Assert.Equal(verdicts[1].Possible, verdicts[0].Possible);
        }
    }

    private static SvmModel Read(string text) => ModelReader.Read(new StringReader(text), "model", new ReadOptions(), default);

    // The first topic has the last feature, which gives the model its width.
    private static IEnumerable<int> Words(int topic) =>
        Enumerable.Range(0, WordsPerClass).Select(k => Features - 1 - topic - (k * 7919));

    private static double[] Document(int topic)
    {
        double[] document = new double[Features];
        Array.ForEach([.. Words(topic)], word => document[word] = 1);
        return document;
    }

    /// <summary>A LIBSVM model in which a pair's margin is its first topic's words less its second's.</summary>
    private static string Topics(int classes)
    {
        StringBuilder text = new("svm_type c_svc\nkernel_type linear\n");
        text.Append(CultureInfo.InvariantCulture, $"nr_class {classes}\ntotal_sv {classes}\n")
            .AppendJoin(' ', ["rho", .. Enumerable.Repeat("0", classes * (classes - 1) / 2)])
            .Append("\nlabel ")
            .AppendJoin(' ', Enumerable.Range(0, classes))
            .AppendJoin(' ', ["\nnr_sv", .. Enumerable.Repeat("1", classes)])
            .Append("\nSV\n");
        for (int topic = 0; topic < classes; topic++)
        {
            text.AppendJoin(' ', Enumerable.Range(0, classes - 1).Select(other => other < topic ? "-1" : "1"))
                .AppendJoin("", Words(topic).Order().Select(word => FormattableString.Invariant($" {word + 1}:1")))
                .Append('\n');
        }

        return text.ToString();
    }
}
