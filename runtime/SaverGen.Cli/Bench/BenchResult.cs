using System.Text.Json;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;

namespace SaverGen.Cli.Bench;

/// <summary>What <c>bench</c> measured. Every figure is a median over the rounds.</summary>
internal sealed record BenchResult(
    int Samples,
    string Region,
    Method Method,
    Timings Compiled,
    Timings Generic,
    Agreement Agreement,
    SaverPeer? Saver,
    Series? SaverTimes
) : ISummary
{
    public IReadOnlyList<ModelNote> Notes { get; init; } = [];

    private int Rounds => Compiled.Verify.Values.Count;

    private int SaverSamples => Math.Min(Samples, Saver!.MostRows);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteNumber("samples", Samples);
        json.WriteNumber("rounds", Rounds);
        json.WriteString("region", Region);
        json.WriteString("method", Names.Of(Method));
        json.WriteBoolean("agree", Agreement.FirstConflict is null);
        json.WriteNumber("sameLabels", Agreement.SameLabels);
        json.WriteNumber("sameVerdicts", Agreement.SameVerdicts);
        WriteJson(json, "compiled", Compiled);
        WriteJson(json, "generic", Generic);
        if (Saver is not null)
        {
            json.WriteStartObject("saver");
            json.WriteString("method", Saver.Method);
            json.WriteNumber("samples", SaverSamples);
            json.WriteNumber("verifyMilliseconds", SaverTimes!.Median);
            json.WriteEndObject();
        }

        json.WriteStartObject("speedup");
        json.WriteNumberOrNull("predict", Generic.Predict.Over(Compiled.Predict).Median);
        json.WriteNumberOrNull("verify", Generic.Verify.Over(Compiled.Verify).Median);
        json.WriteNumberOrNull("saver", SaverTimes?.Over(Compiled.Verify).Median);
        json.WriteEndObject();
        json.WriteNotes(Notes);
    }

    public IEnumerable<string> Lines()
    {
        string verify = $"verify {Names.Of(Method)}";
        List<string[]> rows =
        [
            ["", "against", "theirs", Compiled.Engine, "speed-up", "range"],
            Row("predict", Generic.Engine, Generic.Predict, Compiled.Predict),
            Row(verify, Generic.Engine, Generic.Verify, Compiled.Verify),
        ];
        if (Saver is not null)
        {
            rows.Add(Row(verify, $"SAVer {Saver.Method}, {Show.Count(SaverSamples, "sample")}", SaverTimes!, Compiled.Verify));
        }

        return
        [
            $"{Show.Count(Samples, "sample")}, with {Region}",
            $"Time a sample on one thread, the median of {Show.Count(Rounds, "round")}:",
            .. TextTable.Lines("llrrrr", rows),
            $"The engines give the same label for {Agreement.SameLabels} of {Samples} samples, "
                + $"and the same verdict for {Agreement.SameVerdicts}.",
        ];
    }

    private static string[] Row(string what, string against, Series theirs, Series ours)
    {
        Series ratios = theirs.Over(ours);
        return
        [
            what,
            against,
            Duration(theirs.Median),
            Duration(ours.Median),
            Show.Rounded(ratios.Median) + "x",
            $"{Show.Rounded(ratios.Values.Min())} to {Show.Rounded(ratios.Values.Max())}",
        ];
    }

    private static string Duration(double milliseconds) =>
        milliseconds switch
        {
            < 1e-3 => Show.Rounded(milliseconds * 1e6) + " ns",
            < 1 => Show.Rounded(milliseconds * 1e3) + " us",
            _ => Show.Rounded(milliseconds) + " ms",
        };

    private static void WriteJson(Utf8JsonWriter json, string name, Timings timings)
    {
        json.WriteStartObject(name);
        json.WriteString("engine", timings.Engine);
        json.WriteNumber("predictMilliseconds", timings.Predict.Median);
        json.WriteNumber("verifyMilliseconds", timings.Verify.Median);
        json.WriteEndObject();
    }
}
