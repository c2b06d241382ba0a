using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Output;
using SaverGen.Tool.Loading;

namespace SaverGen.Tool;

internal sealed class ConvertCommand : VerifierCommand
{
    private readonly ModelFileArguments _model;
    private readonly Argument<string?> _output = new("OUTPUT")
    {
        Description = "The file to write. The default is standard output.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ConvertCommand(ModelFileArguments model)
        : base("convert", "Write any supported model in SaverGen's own text format, which needs no further package to load.")
    {
        _model = model;
        model.AddTo(this);
        Arguments.Add(_output);
    }

    public override string[] Examples => ["svm.onnx svm.model", "heart.model heart-raw.model --range heart.range --features 13"];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        TrainedModel model = _model.Load(parse, terminal).Trained!;
        using OutputFile? file = parse.GetValue(_output) is not (null or "-") and string path ? new OutputFile(path, terminal) : null;
        using (StreamWriter writer = Terminal.WriterOn(file?.Stream ?? terminal.Output))
        {
            model.Save(writer);
        }

        file?.Commit(isPartial: false);
        return ExitCode.Done;
    }
}
