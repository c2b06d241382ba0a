using System.Text.Json;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Output;

/// <summary>JSON properties that several commands write.</summary>
internal static class JsonFields
{
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IReadOnlyList<string> values)
    {
        json.WriteStartArray(name);
        for (int i = 0; i < values.Count; i++)
        {
            json.WriteStringValue(values[i]);
        }

        json.WriteEndArray();
    }

    /// <summary>What may change: in words, what its radii are measured in, and the free columns.</summary>
    public static void WriteRegion(this Utf8JsonWriter json, StatedRegion region)
    {
        json.WriteString("region", region.Description);
        json.WriteString(
            "units",
            region switch
            {
                { Radius: null } => null,
                { Units: Units.Relative } => "relative",
                { Units: Units.Scaled } => "scaled",
                { Units: Units.Multiples } => "multiples",
                _ => "raw",
            }
        );
        json.WriteStrings("free", Array.ConvertAll(region.Choices.Free, choice => choice.Name));
    }

    /// <summary>
    /// The fields that end every summary. <paramref name="share"/> is the part of the run's time that this summary covers.
    /// </summary>
    public static void WriteRun(this Utf8JsonWriter json, RunResult run, SvmVerifier verifier, double share = 1)
    {
        json.WriteNumber("millisecondsPerSample", run.MillisecondsPerSample * share);
        json.WriteString("engine", verifier.Engine);
        json.WriteNumber("threads", run.Threads);
        json.WriteBoolean("partial", run.IsPartial);
        json.WriteNotes(verifier.Notes, run.Warnings);
    }

    /// <summary>Every note about the model, and the warnings: a run's, which take in the model's, or else the model's.</summary>
    public static void WriteNotes(this Utf8JsonWriter json, IReadOnlyList<ModelNote> notes, IReadOnlyList<string>? warnings = null)
    {
        json.WriteStrings("notes", [.. notes.Select(note => note.Message)]);
        json.WriteStrings("warnings", warnings ?? [.. notes.Where(note => note.IsWarning).Select(note => note.Message)]);
    }
}
