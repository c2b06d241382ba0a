using SaverGen.Cli.Commands;
using SaverGen.Cli.Hosting;
using SaverGen.Models;
using SaverGen.Tool.Loading;
using SaverGen.Tool.Saver;

namespace SaverGen.Tool;

internal static class Program
{
    public static int Run(string[] args, Terminal terminal)
    {
        var model = new ModelFileArguments();
        var shared = new SharedOptions(model);
        return CommandLine.Run(
            "savergen",
            "Proves that a support vector machine's answers withstand perturbation, or finds counterexamples.",
            [
                new VerifyCommand(shared),
                new PredictCommand(shared),
                new RadiusCommand(shared),
                new ImportanceCommand(shared),
                new InspectCommand(model),
                new ConvertCommand(model),
                new ExporterCommand(),
                new SaverCommand(model),
            ],
            args,
            terminal
        );
    }

    private static int Main(string[] args)
    {
        GzipContent.HaveFrameworkNoticeTruncation();
        return Run(args, Terminal.OfProcess());
    }
}
