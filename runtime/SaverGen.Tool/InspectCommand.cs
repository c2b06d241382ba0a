using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Output;
using SaverGen.Tool.Loading;

namespace SaverGen.Tool;

internal sealed class InspectCommand : VerifierCommand
{
    private readonly ModelFileArguments _model;
    private readonly Flag _format = new("--format", "text|json", "The default is text.");

    public InspectCommand(ModelFileArguments model)
        : base("inspect", "Describe a model, and the strategy that the generator would choose for it.")
    {
        _model = model;
        model.AddTo(this);
        Options.Add(_format);
    }

    public override string[] Examples => ["my.model", "svm.onnx --format json"];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        bool json = _format.Choice(parse) == "json";
        Documents.Write(terminal.Output, new InspectSummary(_model.Load(parse, terminal).Description), json);
        return ExitCode.Done;
    }
}
