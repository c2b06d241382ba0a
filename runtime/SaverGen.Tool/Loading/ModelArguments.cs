using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Formats;
using SaverGen.Models;

namespace SaverGen.Tool.Loading;

/// <summary>The model that the tool's commands name first.</summary>
internal sealed class ModelArguments : IModelArguments
{
    private readonly LoadFlags _flags = new("A SAVer, LIBSVM, LIBLINEAR, ONNX, OpenCV or SaverGen model.");

    public string InExamples => "my.model ";

    public void AddTo(Command command) => _flags.AddTo(command);

    public string?[] Paths(ParseResult parse) => _flags.Paths(parse);

    ModelSource IModelArguments.Load(ParseResult parse, Terminal terminal) => Load(parse, terminal);

    public LoadedModel Load(ParseResult parse, Terminal terminal)
    {
        string path = _flags.Path(parse);
        LoadOptions options = _flags.Read(parse);
        using ContentStream content = ContentStream.Open(path);
        var loaded = new LoadedModel(ModelLoader.Read(content, LoadOptions.ForReader(options)), path);
        loaded.SayNotes(terminal);
        return loaded;
    }
}
