using System.Globalization;
using System.Text.Json;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>The spread of some numbers, kept without the numbers. Each figure is null while there are none.</summary>
internal sealed class RunningStatistics
{
    public long Count { get; private set; }

    public double? Least { get; private set; }

    public double? Mean { get; private set; }

    public double? Most { get; private set; }

    public void Add(double value)
    {
        Count++;
        (Least, Most) = (Math.Min(value, Least ?? value), Math.Max(value, Most ?? value));
        Mean = Mean is double mean ? mean + ((value - mean) / Count) : value;
    }
}

internal sealed class RadiusTally
{
    public long Correct { get; private set; }

    public RunningStatistics Safe { get; } = new();

    public RunningStatistics Refuted { get; } = new();

    public void Add(CertifiedRadius radius, bool isCorrect)
    {
        Correct += isCorrect ? 1 : 0;
        Safe.Add(radius.Safe);
        if (radius.Refuted is double refuted)
        {
            Refuted.Add(refuted);
        }
    }
}

/// <summary>What <c>radius</c> found.</summary>
internal sealed record RadiusSummary(
    SvmVerifier Verifier,
    RadiusTally Tally,
    StatedRegion Largest,
    Method Method,
    bool HasLabels,
    RunResult Run
) : ISummary
{
    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("summary");
        json.WriteNumberOrNull("max", Largest.Radius);
        json.WriteRegion(Largest);
        json.WriteNumber("samples", Run.Samples);
        json.WriteNumber("correct", Tally.Correct);
        json.WriteNumber("wrong", HasLabels ? Run.Samples - Tally.Correct : 0);
        json.WriteNumber("refuted", Tally.Refuted.Count);
        WriteJson(json, "safeRadius", Tally.Safe);
        WriteJson(json, "refutedRadius", Tally.Refuted);
        json.WriteString("method", Names.Of(Method));
        json.WriteRun(Run, Verifier);
        json.WriteEndObject();
    }

    public IEnumerable<string> Lines() =>
        [
            $"{SummaryText.Samples(Run)}{(HasLabels ? $", {Tally.Correct} correct" : "")}, searched as far as {Largest.Description}:",
            .. TextTable.Lines(
                "lrrrl",
                [
                    ["about", "least", "mean", "most"],
                    Row("safe", Tally.Safe, Show.RoundedDown, "the label is proved to hold up to this radius"),
                    Row(
                        "refuted",
                        Tally.Refuted,
                        Show.RoundedUp,
                        $"a counterexample lies within this radius; found for {Tally.Refuted.Count} of {Run.Samples}"
                    ),
                ]
            ),
            Run.Layout,
            SummaryText.Speed(Run, Verifier, Method),
        ];

    // Each figure is rounded towards the claim that still holds.
    private string[] Row(string name, RunningStatistics spread, Func<double, string> show, string meaning) =>
        [
            name,
            .. new[] { spread.Least, spread.Mean, spread.Most }.Select(value => value is double number ? InUnits(show(number)) : "-"),
            meaning,
        ];

    private string InUnits(string figure) => new StatedRadius(double.Parse(figure, CultureInfo.InvariantCulture), Largest.Units).Text;

    private static void WriteJson(Utf8JsonWriter json, string name, RunningStatistics spread)
    {
        json.WriteStartObject(name);
        json.WriteNumberOrNull("min", spread.Least);
        json.WriteNumberOrNull("mean", spread.Mean);
        json.WriteNumberOrNull("max", spread.Most);
        json.WriteEndObject();
    }
}
