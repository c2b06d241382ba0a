using System.Text.Json.Nodes;

namespace SaverGen.Package.Tests;

internal static class Summary
{
    /// <summary>The engine, the number of samples and the number left unknown, from a run that printed JSON.</summary>
    public static (string Engine, int Samples, int Unknown) Of(ProcessResult run)
    {
        JsonNode summary = JsonNode.Parse(run.Succeeded().Output)!["summary"]!;
        return ((string)summary["engine"]!, (int)summary["samples"]!, (int)summary["unknown"]!);
    }
}
