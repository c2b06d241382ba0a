namespace SaverGen.Cli;

/// <summary>
/// Most of a short run is unpacking the model and just-in-time compilation, which can overlap with parsing the arguments.
/// </summary>
internal static class HeadStart
{
    /// <summary>
    /// Starts to load the verifier on another thread. Asking for the result waits for it, and throws what loading threw.
    /// </summary>
    public static Lazy<SvmVerifier> Load(Func<SvmVerifier> load)
    {
        Task<SvmVerifier> loading = Task.Factory.StartNew(
            load,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return new(() => loading.GetAwaiter().GetResult());
    }
}
