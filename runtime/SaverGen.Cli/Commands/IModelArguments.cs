using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Commands;

/// <summary>How commands get their model: from their arguments in the tool, built in in a compiled verifier.</summary>
internal interface IModelArguments
{
    /// <summary>What precedes the data file in an example, with its trailing space.</summary>
    string InExamples { get; }

    void AddTo(Command command);

    ModelSource Load(ParseResult parse, Terminal terminal);
}
