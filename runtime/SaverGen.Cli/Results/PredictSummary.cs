using System.Text.Json;
using SaverGen.Cli.Output;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>What <c>predict</c> found.</summary>
internal sealed record PredictSummary(SvmVerifier Verifier, long Correct, bool HasLabels, RunResult Run) : ISummary
{
    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("summary");
        json.WriteNumber("samples", Run.Samples);
        json.WriteNumber("correct", Correct);
        json.WriteNumber("wrong", HasLabels ? Run.Samples - Correct : 0);
        json.WriteRun(Run, Verifier);
        json.WriteEndObject();
    }

    public IEnumerable<string> Lines() =>
        [
            SummaryText.Samples(Run) + (HasLabels ? $": {SummaryText.Share(Correct, Run.Samples)} correct" : ", without labels"),
            Run.Layout,
            SummaryText.Speed(Run, Verifier, method: null),
        ];
}
