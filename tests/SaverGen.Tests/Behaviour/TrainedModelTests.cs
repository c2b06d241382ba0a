using System.Globalization;

namespace SaverGen.Tests.Behaviour;

public class TrainedModelTests
{
    private static readonly string[] Names = ["iris-linear", "iris-rbf", "iris-poly", "wine-rbf", "wine-poly"];

    public static TheoryData<string, string> Models
    {
        get
        {
            TheoryData<string, string> models = Theories.Cross(Names, Machine.Engines);
            models.Add("digits-rbf", "tables");
            models.Add("digits-rbf", "generic");
            return models;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Models))]
    public void Predictions_equal_svm_predicts(string name, string engine)
    {
        using Scratch scratch = new();
        Random random = new(1);
        double[][] rows =
        [
            .. SampleModels.Rows(name).SelectMany(row => new[] { row, [.. row.Select(x => x + random.NextDouble() - 0.5)] }),
        ];
        string data = scratch.Write(
            "data",
            string.Concat(
                rows.Select(row =>
                    $"0 {string.Join(' ', row.Select((x, j) => string.Create(CultureInfo.InvariantCulture, $"{j + 1}:{x:R}")))}\n"
                )
            )
        );
        ProcessResult
            .Run(Repository.Peer("svm-predict"), data, SampleModels.PathOf($"{name}.model"), scratch.PathOf("labels"))
            .Succeeded();
        Assert.Equal(File.ReadAllLines(scratch.PathOf("labels")), rows.Select(row => SampleModels.On(name, engine).Predict(row)));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_engine_and_any_number_of_threads_give_the_same_verdicts(string name, string engine)
    {
        double[][] rows = SampleModels.Rows(name)[..120];
        Perturbation region = Perturbation.LInf(0.05).Clip(0, 1);
        Assert.All(Enum.GetValues<Method>(), method =>
        {
            Verdict[] expected = SampleModels
                .On(name, "generic")
                .VerifyAll(rows, region, new VerifyOptions { Method = method, Threads = 1 });
            Verdict[] actual = SampleModels
                .On(name, engine)
                .VerifyAll(rows, region, new VerifyOptions { Method = method, Threads = 4 });
            Assert.Equal(expected.Select(Summary), actual.Select(Summary));
        });

        static string Summary(Verdict verdict) => $"{verdict} {verdict.Stage} {string.Join(',', verdict.Possible)}";
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Predicting_and_proving_allocate_nothing_once_warm(string name, string engine)
    {
        SvmVerifier verifier = SampleModels.On(name, engine);
        double[][] rows = SampleModels.Rows(name);
        double[][] robust = [.. rows.Where(row => verifier.Verify(row, Perturbation.LInf(0.02).Clip(0, 1)).Outcome == Outcome.Robust)];
        Assert.NotEmpty(robust);
        Allocations.AssertNone(() =>
        {
            foreach (double[] row in robust)
            {
                verifier.Predict(row);
                verifier.Verify(row, Perturbation.LInf(0.02).Clip(0, 1));
            }
        });
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_batch_reports_progress_and_can_be_cancelled(string engine)
    {
        SvmVerifier verifier = SampleModels.On("iris-rbf", engine);
        double[][] rows = SampleModels.Rows("iris-rbf");
        List<int> counts = [];
        verifier.VerifyAll(rows, default, new VerifyOptions { Threads = 3 }, new Listener(counts.Add));
        Assert.Equal(Enumerable.Range(1, rows.Length), counts);

        using CancellationTokenSource source = new();
        int finished = 0;
        Listener cancelling = new(count =>
        {
            finished = count;
            source.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(() =>
            verifier.VerifyAll(rows, default, new VerifyOptions { Threads = 3 }, cancelling, source.Token)
        );

        // Each thread may finish the sample that it had begun.
        Assert.InRange(finished, 1, 3);
        Assert.Contains("Sample 150", Assert.Throws<ArgumentException>(() => verifier.VerifyAll([.. rows, [1]], default)).Message);
        Assert.Empty(verifier.VerifyAll([], default));
    }

    private sealed class Listener(Action<int> report) : IProgress<int>
    {
        public void Report(int value) => report(value);
    }
}
