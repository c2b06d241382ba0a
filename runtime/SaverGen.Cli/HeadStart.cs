using System.Runtime.CompilerServices;
using SaverGen.Cli.Data;
using SaverGen.Models;

namespace SaverGen.Cli;

/// <summary>
/// Most of a short run is unpacking the model and just-in-time compilation. While the arguments are parsed, other
/// threads do both, by running the data reader and the engine on a row whose results are thrown away.
/// </summary>
internal static class HeadStart
{
    public static void Begin(Lazy<SvmVerifier>? verifier)
    {
        if (Environment.ProcessorCount == 1)
        {
            return;
        }

        if (verifier is not null)
        {
            new Thread(() => RehearseEngine(verifier)) { IsBackground = true }.Start();
        }

        if (RuntimeFeature.IsDynamicCodeCompiled)
        {
            new Thread(RehearseReader) { IsBackground = true }.Start();
        }
    }

    private static void RehearseReader()
    {
        var silent = new Terminal(() => new MemoryStream("0,0.5\n"u8.ToArray()), Stream.Null, Stream.Null);
        var header = new ModelHeader("", ["0", "1"], FeatureCount: 1, default, default);
        using var file = InputFile.Open(InputFile.StandardInput, silent);
        using var text = new TextSource(file.Bytes, encoding: null);
        using var table = new TableReader(text, new DataSettings(InputFile.StandardInput), header, silent);
        table.Read(new double[1], out _);
    }

    private static void RehearseEngine(Lazy<SvmVerifier> verifier)
    {
        try
        {
            double[] zeros = new double[verifier.Value.FeatureCount];
            verifier.Value.Verify(zeros, Perturbation.LInf(1e-6).Clip(0, 1));
            if (verifier.Value.Model.Dual is { } dual)
            {
                // The first close call would otherwise wait for this. The first verdict needs the core more.
                Thread.Sleep(100);
                dual.Vectors.Fill();
            }
            else
            {
                // A linear model's counterexamples have code of their own.
                verifier.Value.Verify(zeros, Perturbation.LInf(1).Clip(0, 1));
            }
        }
        catch (Exception)
        {
            // A model may refuse this made-up sample and still take the user's. A failure to load is thrown again to the command.
        }
    }
}
