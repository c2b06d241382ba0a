using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Commands;

/// <summary>A built-in model takes no arguments.</summary>
internal sealed class CompiledModelArguments(Lazy<SvmVerifier> verifier) : IModelArguments
{
    public string InExamples => "";

    public void AddTo(Command command) { }

    public ModelSource Load(ParseResult parse, Terminal terminal)
    {
        var model = new ModelSource(verifier.Value);
        model.SayNotes(terminal);
        return model;
    }
}
