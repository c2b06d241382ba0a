using System.CommandLine;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Commands;

/// <summary>A command that runs on a <see cref="Terminal"/>, and has examples for its help.</summary>
internal abstract class VerifierCommand(string name, string description) : Command(name, description)
{
    /// <summary>The arguments that follow the command's name, the most typical first.</summary>
    public abstract string[] Examples { get; }

    /// <summary>Returns the exit code.</summary>
    public abstract int Run(ParseResult parse, Terminal terminal);
}
