using System.Runtime.CompilerServices;
using SaverGen.Cli.Data;
using SaverGen.Models;

namespace SaverGen.Cli;

/// <summary>
/// Most of a short run is just-in-time compilation. While the arguments are parsed, another core has the data reader
/// and the engine compiled, by running them on a row whose results are thrown away.
/// </summary>
internal static class HeadStart
{
    public static void Begin(SvmVerifier? verifier)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1)
        {
            new Thread(() => Rehearse(verifier)) { IsBackground = true }.Start();
        }
    }

    private static void Rehearse(SvmVerifier? verifier)
    {
        var silent = new Terminal(() => new MemoryStream("0,0.5\n"u8.ToArray()), Stream.Null, Stream.Null);
        var header = new ModelHeader("", ["0", "1"], FeatureCount: 1, default, default);
        using var file = InputFile.Open(InputFile.StandardInput, silent);
        using var text = new TextSource(file.Bytes, encoding: null);
        using var table = new TableReader(text, new DataSettings(InputFile.StandardInput), header, silent);
        table.Read(new double[1], out _);
        try
        {
            verifier?.Verify(new double[verifier.FeatureCount], Perturbation.LInf(1e-6).Clip(0, 1));
            verifier?.Verify(new double[verifier.FeatureCount], Perturbation.LInf(1).Clip(0, 1));
        }
        catch (ArgumentException)
        {
            // A model may refuse this made-up sample, and still take the user's.
        }
    }
}
