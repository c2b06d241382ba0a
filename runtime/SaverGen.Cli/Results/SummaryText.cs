using SaverGen.Cli.Messages;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>Phrases that the commands' summaries share.</summary>
internal static class SummaryText
{
    public static string Samples(RunResult run) =>
        Show.Count(run.Samples, "sample") + (run.IsPartial ? " (partial: the run was interrupted)" : "");

    public static string Share(long part, long whole) =>
        whole == 0 ? $"{part} of 0" : $"{part} of {whole} ({Show.Percent(part, whole)})";

    public static string Speed(RunResult run, SvmVerifier verifier, Method? method) =>
        $"{Show.Rounded(run.MillisecondsPerSample)} ms a sample "
        + $"({(method is Method used ? Names.Of(used) + ", " : "")}{verifier.Engine} engine, {Show.Count(run.Threads, "thread")})";
}
