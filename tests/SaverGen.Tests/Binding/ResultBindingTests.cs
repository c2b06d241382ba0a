using System.Text.Json;
using Microsoft.Extensions.Configuration;

namespace SaverGen.Tests.Binding;

/// <summary>Options and results, in JSON and in configuration.</summary>
public class ResultBindingTests
{
    // The label is "b" up to 1. The second cell is missing, so each counterexample holds a NaN.
    private static readonly SvmVerifier Verifier = SvmVerifier.From(
        (
            Machine.Linear(2, [1, 0, -1]) with
            {
                Encoders = [Encoder.Number([0, 1, 1, 0]), Encoder.Number([0, 1, 1, 0]) with { Missing = [0] }],
            }
        ).ToModel()
    );

    private static readonly double[] Row = [0, double.NaN];

    [Theory]
    [InlineData(0.5, Outcome.Robust)]
    [InlineData(2, Outcome.Refuted)]
    public void A_verdict_comes_back_whole(double radius, Outcome outcome)
    {
        Verdict verdict = Verifier.Verify(Row, Perturbation.LInf(radius));
        Assert.Equal((outcome, 1), (verdict.Outcome, verdict.LabelIndex));
        Assert.All(Binders.All, options => Assert.Equivalent(verdict, Binders.RoundTrip(verdict, options), strict: true));
    }

    [Fact]
    public void A_verdict_keeps_the_JSON_that_it_has_always_had() =>
        Assert.StartsWith(
            """{"outcome":"Robust","stage":"Hybrid","label":"b","labelIndex":1,"isDraw":false,"possible":["b"],""",
            JsonSerializer.Serialize(Verifier.Verify(Row, default, Method.Hybrid), Binders.WebWithEnumNames)
        );

    [Fact]
    public void The_other_results_come_back_whole() =>
        Assert.All(Binders.All, options =>
        {
            CertifiedRadius radius = Verifier.CertifyRadius(Row, Perturbation.LInf(2));
            Assert.Contains(double.NaN, radius.Counterexample!);
            Assert.Equivalent(radius, Binders.RoundTrip(radius, options), strict: true);
            Interval[] intervals = [new(-1.5, 0.1), new(double.NegativeInfinity, double.PositiveInfinity)];
            Assert.Equal(intervals, intervals.Select(interval => Binders.RoundTrip(interval, options)));
            Assert.Equal(new ModelNote("A.", true), Binders.RoundTrip(new ModelNote("A.", true), options));
        });

    [Fact]
    public void An_interval_keeps_the_JSON_that_it_has_always_had() =>
        Assert.Equal("""{"lower":1,"upper":2.5}""", JsonSerializer.Serialize(new Interval(1, 2.5), Binders.Web));

    [Fact]
    public void Options_come_back_whole_and_what_is_left_out_keeps_its_default()
    {
        VerifyOptions verify = new() { Method = Method.Refined, Budget = 7, Threads = 3 };
        LoadOptions load = new() { FeatureCount = 4, RangeFile = "r", ZeroBased = true, LabelNames = ["a", "b"] };
        Assert.All(Binders.All, options =>
        {
            Assert.Equal(verify, Binders.RoundTrip(verify, options));
            Assert.Equal(load, Binders.RoundTrip(load, options));
            Assert.Equal(new VerifyOptions(), JsonSerializer.Deserialize<VerifyOptions>("{}", options));
            Assert.Equal(new VerifyOptions { Threads = 3 }, JsonSerializer.Deserialize<VerifyOptions>("""{"Threads": 3}""", options));
        });
        Assert.Equal(verify, Binders.Section("Method=refined", "Budget=7", "Threads=3").Get<VerifyOptions>());
        Assert.Equal(
            load,
            Binders.Section("FeatureCount=4", "RangeFile=r", "ZeroBased=true", "LabelNames:0=a", "LabelNames:1=b").Get<LoadOptions>()
        );
        Assert.NotEqual(load, load with { LabelNames = ["b", "a"] });
    }

    [Theory]
    [InlineData(typeof(Verdict), "{}")]
    [InlineData(typeof(Verdict), """{"Outcome": 7, "Label": "a", "Possible": []}""")]
    [InlineData(typeof(CertifiedRadius), "{}")]
    [InlineData(typeof(Interval), "{}")]
    [InlineData(typeof(Interval), """{"Lower": -1}""")]
    [InlineData(typeof(Interval), """{"Lower": 2, "Upper": 1}""")]
    [InlineData(typeof(Interval), """{"Lower": {}, "Upper": 1}""")]
    [InlineData(typeof(Interval), """{"Lower": 0, "High": 1}""")]
    [InlineData(typeof(VerifyOptions), """{"Budjet": 1}""")]
    [InlineData(typeof(LoadOptions), """{"Range": "r"}""")]
    [InlineData(typeof(CategoryChange), "\"Some\"")]
    public void What_cannot_be_read_is_refused(Type type, string json) =>
        Assert.All(Binders.All, options => Assert.Throws<JsonException>(() => JsonSerializer.Deserialize(json, type, options)));
}
