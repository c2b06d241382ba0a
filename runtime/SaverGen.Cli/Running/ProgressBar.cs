using System.Diagnostics;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Running;

/// <summary>One line of progress with the time left. It is plain ASCII, and narrow enough never to wrap.</summary>
internal sealed class ProgressBar
{
    private const int Width = 20;

    // A run that is over sooner needs no bar, and an earlier estimate would mostly measure start-up.
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(400);

    private readonly long _start = Stopwatch.GetTimestamp();

    public string? Draw(long done, long? total) =>
        Stopwatch.GetElapsedTime(_start) is var elapsed && elapsed >= Delay ? Draw(done, total, elapsed) : null;

    public static string Draw(long done, long? total, TimeSpan elapsed)
    {
        if (total is not > 0)
        {
            return $"{Show.Count(done, "sample")} in {Duration(elapsed.TotalSeconds)}";
        }

        double share = Math.Min(1, (double)done / total.Value);
        string bar = new string('#', (int)(share * Width)).PadRight(Width, '-');
        string left = done == 0 ? "" : $", {Duration(elapsed.TotalSeconds * (1 - share) / share)} left";
        return $"[{bar}] {(int)(100 * share),3}%  {Show.Count(done, "sample")}{left}";
    }

    private static string Duration(double seconds) =>
        (long)Math.Ceiling(seconds) switch
        {
            < 60 and var whole => $"{whole} s",
            < 3600 and var whole => $"{whole / 60} min {whole % 60} s",
            var whole => $"{whole / 3600} h {whole % 3600 / 60} min",
        };
}
