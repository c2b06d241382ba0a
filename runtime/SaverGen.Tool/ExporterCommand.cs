using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Hosting;

namespace SaverGen.Tool;

internal sealed class ExporterCommand() : VerifierCommand("exporter", "Print the Python module that exports scikit-learn models.")
{
    private const string FileName = "savergen_export.py";

    public override string[] Examples => ["> " + FileName];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        using Stream script = typeof(ExporterCommand).Assembly.GetManifestResourceStream(FileName)!;
        script.CopyTo(terminal.Output);
        return ExitCode.Done;
    }
}
