using System.CommandLine;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Models;

namespace SaverGen.Cli.Commands;

/// <summary>A model file, and what the user can state about it that the file leaves out.</summary>
internal sealed class LoadFlags(string description)
{
    private readonly Argument<string> _path = new("MODEL") { Description = description };
    private readonly Flag _features = new("--features", "N", "The number of features, which a LIBSVM model does not store.");
    private readonly Flag _range = new(
        "--range",
        "FILE",
        "The training data's range file from svm-scale, or scale file from R's e1071. Data and regions are then in raw units."
    );
    private readonly Flag _labelNames = new(
        "--label-names",
        "NAME,...",
        "Names for the model's labels, from the lowest up, such as an R factor's levels; or LABEL=NAME for each."
    );
    private readonly Option<bool> _zeroBased = new("--zero-based")
    {
        Description = "Index 0 is a feature of a LIBSVM model, though no support vector uses it.",
    };

    public void AddTo(Command command)
    {
        command.Arguments.Add(_path);
        command.AddAll(_features, _range, _labelNames, _zeroBased);
    }

    public string Path(ParseResult parse) => parse.GetResult(_path)!.Tokens[0].Value;

    /// <summary>Also keeps every output of the run from replacing the model's files.</summary>
    public LoadOptions Read(ParseResult parse, Terminal terminal)
    {
        terminal.Files.AddInputs(Path(parse), _range.Text(parse));
        var options = new LoadOptions
        {
            FeatureCount = (int?)_features.Count(parse, 1, ModelLimits.Features),
            RangeFile = _range.Text(parse),
            LabelNames = _labelNames.Text(parse) is string names
                ? LoadOptions.SplitLabelNames(names)
                    ?? throw _labelNames.Refuse(names, "names between commas, with every quote closed")
                : null,
            ZeroBased = SharedOptions.IsSet(parse, _zeroBased),
        };
        InputFile.Require(Path(parse));
        if (options.RangeFile is not null)
        {
            InputFile.Require(options.RangeFile);
        }

        return options;
    }
}
