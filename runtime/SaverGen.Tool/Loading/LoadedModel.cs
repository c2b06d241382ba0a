using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;

namespace SaverGen.Tool.Loading;

/// <summary>A model from a file. Its engine is built on first use, once the data has shown how wide it must be.</summary>
internal sealed class LoadedModel(TrainedModel model, string path) : ModelSource(model.Description)
{
    private SvmVerifier? _verifier;

    public TrainedModel Model { get; private set; } = model;

    public override ModelDescription Description => Model.Description;

    public override SvmVerifier Verifier => _verifier ??= Model.CreateVerifier();

    public override string Name => Path.GetFileName(path);

    // A scaler or a list of names has a length of its own.
    public override bool CanWiden => !Description.Preprocesses && Description.ColumnNames.Count == 0;

    public override string ZeroBasedAdvice => "If index 0 is a feature, pass --zero-based";

    public override string StateFeatures(string count) => "--features " + count;

    public override void Widen(int columnCount, bool zeroBased) => (Model, _verifier) = (Model.Widen(columnCount, zeroBased), null);
}
