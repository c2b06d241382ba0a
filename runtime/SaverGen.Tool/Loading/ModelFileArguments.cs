using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;

namespace SaverGen.Tool.Loading;

/// <summary>The model that the tool's commands name first.</summary>
internal sealed class ModelFileArguments : IModelArguments
{
    private readonly LoadFlags _flags = new("A SAVer, LIBSVM, LIBLINEAR, ONNX, OpenCV or SaverGen model.");

    public string InExamples => "my.model ";

    public void AddTo(Command command) => _flags.AddTo(command);

    public string Path(ParseResult parse) => _flags.Path(parse);

    public ModelSource Load(ParseResult parse, Terminal terminal)
    {
        var loaded = new ModelSource(SvmLoader.Read(Path(parse), _flags.Read(parse, terminal)), Path(parse));
        loaded.SayNotes(terminal);
        return loaded;
    }
}
