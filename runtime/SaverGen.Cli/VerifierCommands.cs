using System.CommandLine;
using SaverGen.Cli.Bench;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Hosting;
using SaverGen.Models;

namespace SaverGen.Cli;

/// <summary>
/// The command line of a compiled verifier: <c>verify</c>, <c>predict</c>, <c>radius</c>, <c>importance</c> and <c>bench</c>.
/// </summary>
public static class VerifierCommands
{
    /// <summary>Runs the command that <paramref name="args"/> names on the process's standard streams.</summary>
    /// <param name="load">
    /// Gives the classifier, usually a generated class's <c>Instance</c>. It is called once, on another thread, so that
    /// the model is unpacked while the arguments are parsed.
    /// </param>
    /// <param name="args">The program's arguments.</param>
    /// <returns>The exit code: 0 done, 1 a requested check failed, 2 bad usage or input, 130 interrupted, 141 output closed.</returns>
    public static int Run(Func<SvmVerifier> load, string[] args)
    {
        ArgumentNullException.ThrowIfNull(load);
        ArgumentNullException.ThrowIfNull(args);
        GzipContent.HaveFrameworkNoticeTruncation();
        return Run(BackgroundLoader.Load(load), RootCommand.ExecutableName, args, Terminal.OfProcess());
    }

    internal static int Run(Lazy<SvmVerifier> verifier, string program, string[] args, Terminal terminal)
    {
        var model = new CompiledModelArguments(verifier);
        var shared = new SharedOptions(model);
        return CommandLine.Run(
            program,
            "Classifies samples with a compiled SVM, and proves that their labels withstand perturbation.",
            [
                new VerifyCommand(shared),
                new PredictCommand(shared),
                new RadiusCommand(shared),
                new ImportanceCommand(shared),
                new BenchCommand(model, shared),
            ],
            args,
            terminal
        );
    }
}
