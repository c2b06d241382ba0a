using SaverGen.Cli.Data;
using SaverGen.Models;

namespace SaverGen.Tool.Loading;

/// <summary>A model from a file. Its engine is built on first use, once the data has shown how wide it must be.</summary>
internal sealed class LoadedModel(SvmModel model, string path) : ModelSource(model.Header)
{
    private SvmVerifier? _verifier;

    public SvmModel Model { get; private set; } = model;

    public override ModelHeader Header => Model.Header;

    public override SvmVerifier Verifier => _verifier ??= SvmVerifier.From(Model);

    public override string Name => Path.GetFileName(path);

    // A scaler or a list of names has a length of its own.
    public override bool CanWiden => Header is { Map.IsIdentity: true, ColumnNames: [] };

    public override string ZeroBasedAdvice => "If index 0 is a feature, pass --zero-based";

    public override string StateFeatures(string count) => "--features " + count;

    public override void Widen(int columnCount, bool zeroBased)
    {
        int shift = zeroBased ? Header.FirstIndex : 0;
        Model = Model with
        {
            Header = Header with { FeatureCount = columnCount, FirstIndex = Header.FirstIndex - shift },
            Vectors =
                shift == 0
                    ? Model.Vectors
                    : Model.Vectors with
                    {
                        Columns = Array.ConvertAll(Model.Vectors.Columns, column => column + shift),
                    },
        };
        _verifier = null;
    }
}
