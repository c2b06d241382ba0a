using System.Text.Json;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>What <c>verify</c> found in each region, smallest first.</summary>
internal sealed record VerifySummary(
    SvmVerifier Verifier,
    VerdictTally[] Tallies,
    string Description,
    Method Method,
    bool HasLabels,
    RunResult Run
) : ISummary
{
    public const string RobustMeans = "proved to keep its label everywhere in the region";
    public const string RefutedMeans = "a point in the region gets another label";
    public const string UnknownMeans = "neither was shown";

    public string Headline => $"{SummaryText.Samples(Run)}, with {Description}";

    /// <summary>Why samples are unknown, as far as that is known, and what may decide them. Null if nothing is likely to.</summary>
    public string? AdviceOn(VerdictTally tally) =>
        tally.OutOfBudget > 0 ? $"the budget ran out on {Show.Integer(tally.OutOfBudget)}, so a larger --budget may decide more"
        : tally.Unknown > 0 && Method != Method.Refined ? "--method refined decides more"
        : null;

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WritePropertyName("summary");
        WriteJson(json, Tallies[^1]);
        if (Tallies.Length > 1)
        {
            json.WriteStartArray("sweep");
            Array.ForEach(Tallies, tally => WriteJson(json, tally));
            json.WriteEndArray();
        }
    }

    public IEnumerable<string> Lines() =>
        [
            Headline + ":",
            .. Tallies.Length == 1 ? OneRegion(Tallies[0]) : Sweep(),
            Run.Layout,
            SummaryText.Speed(Run, Verifier, Method),
        ];

    private void WriteJson(Utf8JsonWriter json, VerdictTally tally)
    {
        json.WriteStartObject();
        json.WriteNumberOrNull("radius", tally.Region.Radius);
        json.WriteRegion(tally.Region);
        json.WriteNumber("samples", tally.Samples);
        json.WriteNumber("correct", tally.Correct);
        json.WriteNumber("wrong", tally.Wrong);
        json.WriteNumber("robust", tally.Robust);
        json.WriteNumber("robustCorrect", tally.RobustCorrect);
        json.WriteNumber("robustWrong", tally.RobustWrong);
        json.WriteNumber("refuted", tally.Refuted);
        json.WriteNumber("refutedCorrect", tally.RefutedCorrect);
        json.WriteNumber("refutedWrong", tally.RefutedWrong);
        json.WriteNumber("unknown", tally.Unknown);
        json.WriteNumber("outOfBudget", tally.OutOfBudget);
        json.WriteString("method", Names.Of(Method));
        json.WriteRun(Run, Verifier, ShareOfTime(tally));
        json.WriteEndObject();
    }

    private double ShareOfTime(VerdictTally tally) =>
        Tallies.Length == 1 ? 1 : tally.Seconds / Math.Max(Tallies.Sum(each => each.Seconds), double.Epsilon);

    private IEnumerable<string> OneRegion(VerdictTally tally)
    {
        string[] Row(string name, long count, string meaning) =>
            [name, Show.Integer(count), Show.Percent(count, tally.Samples), meaning];
        IEnumerable<string> verdicts = TextTable.Lines(
            "lrrl",
            [
                Row("robust", tally.Robust, RobustMeans),
                Row("refuted", tally.Refuted, RefutedMeans),
                Row("unknown", tally.Unknown, AdviceOn(tally) is string advice ? $"{UnknownMeans}; {advice}" : UnknownMeans),
            ]
        );
        return !HasLabels
            ? verdicts
            :
            [
                .. verdicts,
                "Against the data's labels:",
                .. TextTable.Lines(
                    "lll",
                    [
                        ["correct", SummaryText.Share(tally.Correct, tally.Samples), "of all samples"],
                        ["correct and robust", SummaryText.Share(tally.RobustCorrect, tally.Samples), "of all samples"],
                        [
                            "provable robustness",
                            SummaryText.Share(tally.RobustCorrect, tally.Correct),
                            "of the correct ones are robust",
                        ],
                        [
                            "provable vulnerability",
                            SummaryText.Share(tally.RobustWrong, tally.Wrong),
                            "of the wrong ones are stuck on a wrong label",
                        ],
                    ]
                ),
            ];
    }

    private IEnumerable<string> Sweep()
    {
        List<string[]> rows =
        [
            ["radius", "robust", "refuted", "unknown", "provable robustness", "provable vulnerability"],
        ];
        rows.AddRange(
            Tallies.Select(tally =>
                new[]
                {
                    tally.Region.RadiusText!,
                    Show.Integer(tally.Robust),
                    Show.Integer(tally.Refuted),
                    Show.Integer(tally.Unknown),
                    SummaryText.Share(tally.RobustCorrect, tally.Correct),
                    SummaryText.Share(tally.RobustWrong, tally.Wrong),
                }
            )
        );
        foreach (string line in TextTable.Lines("rrrrrr", HasLabels ? rows : rows.ConvertAll(row => row[..4])))
        {
            yield return line;
        }

        yield return $"Robust: {RobustMeans}. Refuted: {RefutedMeans}.";
        foreach (VerdictTally tally in Tallies.Where(tally => tally.OutOfBudget > 0))
        {
            yield return $"Unknown at {tally.Region.RadiusText}: {AdviceOn(tally)}.";
        }

        if (HasLabels)
        {
            yield return "Provable robustness is the robust share of the correct samples, "
                + "and provable vulnerability that of the wrong ones.";
        }
    }
}
