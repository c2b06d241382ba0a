namespace SaverGen.Cli;

/// <summary>
/// Most of a short run is unpacking the model and compiling the engine just in time. Another thread does both while the
/// arguments are parsed and the data is opened.
/// </summary>
internal static class BackgroundLoader
{
    // No bound proves a label in a region this wide, and yet nothing overflows.
    private const double HopelessRadius = 1e6;

    // Up to this many features, a kernel model's verdicts are cheap.
    private const int MostNarrowFeatures = 128;

    /// <summary>Starts to load the verifier. Asking for the result waits for it, and throws what loading threw.</summary>
    public static Lazy<SvmVerifier> Load(Func<SvmVerifier> load)
    {
        Task<SvmVerifier> loading = Task.Factory.StartNew(
            load,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        if (Environment.ProcessorCount > 1)
        {
            new Thread(() => WarmUp(loading)) { IsBackground = true }.Start();
        }

        return new(() => loading.GetAwaiter().GetResult());
    }

    // Verifies a row of zeros and drops the verdict, so that the first real row finds the engine compiled.
    private static void WarmUp(Task<SvmVerifier> loading)
    {
        Task.WaitAny(loading);
        if (!loading.IsCompletedSuccessfully)
        {
            return;
        }

        try
        {
            SvmVerifier verifier = loading.Result;
            double[] zeros = new double[verifier.FeatureCount];

            // Nothing can cancel this thread, and with no budget it starts on no long work.
            VerifyOptions brief = new() { Budget = 0 };
            verifier.Verify(zeros, Perturbation.LInf(0), brief);

            // A narrow model has other code for the rows that its first bounds leave open.
            if (verifier.Description is { Kernel: not KernelType.Linear, SvmFeatureCount: <= MostNarrowFeatures })
            {
                verifier.Verify(zeros, Perturbation.LInf(HopelessRadius), brief);
            }
        }
        catch (Exception exception) when (exception is ArgumentException or OutOfMemoryException)
        {
            // A model may refuse zeros and still take the user's rows, and a lack of memory is for the command to report.
        }
    }
}
