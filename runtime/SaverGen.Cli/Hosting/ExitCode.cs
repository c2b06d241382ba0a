namespace SaverGen.Cli.Hosting;

internal static class ExitCode
{
    public const int Done = 0;
    public const int CheckFailed = 1;
    public const int BadInput = 2;

    /// <summary>What shells report for a program that Ctrl+C ended.</summary>
    public const int Interrupted = 130;

    /// <summary>What shells report for a program that a closed pipe ended.</summary>
    public const int OutputAbandoned = 141;
}
