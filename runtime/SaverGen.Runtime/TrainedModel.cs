using SaverGen.Models;

namespace SaverGen;

/// <summary>
/// A model exactly as its file states it, to describe, save or widen. It has no engine yet, so reading one is quicker than loading a
/// verifier.
/// </summary>
public sealed class TrainedModel
{
    private readonly SvmModel _model;
    private readonly string _name;

    internal TrainedModel(SvmModel model, string name)
    {
        (_model, _name) = (model, name);
        Description = new(model.Header, () => Prepared);
    }

    /// <summary>What the model is.</summary>
    public ModelDescription Description { get; }

    private PreparedModel Prepared => field ??= PreparedModel.From(_model, _name);

    /// <summary>Reads a model file. ONNX and OpenCV models need <c>SvmLoader.Read</c>, from the package SaverGen.Formats.</summary>
    /// <inheritdoc cref="SvmVerifier.Load(string, LoadOptions?)" path="/exception"/>
    public static TrainedModel Read(string path, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(ModelFile.Read(ContentStream.Open(path), LoadOptions.ForReader(options)), path);
    }

    /// <summary>A verifier for the model, on the generic engine.</summary>
    /// <exception cref="SvmFormatException">The model cannot be verified.</exception>
    public SvmVerifier CreateVerifier() => SvmVerifier.From(Prepared);

    /// <summary>Writes the model in SaverGen's own text format, which loses nothing and needs no further package to load.</summary>
    public void Save(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ModelFile.Write(_model, writer);
    }

    /// <summary>
    /// The same model with more columns, which are zero in every support vector. A LIBSVM file does not mention such columns.
    /// </summary>
    /// <param name="columnCount">The new length of a sample.</param>
    /// <param name="zeroBased">Whether sparse index 0 is a column. If it was not, it goes in front of the others.</param>
    /// <exception cref="InvalidOperationException">The model has preprocessing or column names, which fix its width.</exception>
    /// <exception cref="ArgumentOutOfRangeException">The count leaves out a column, or passes the limit on features.</exception>
    public TrainedModel Widen(int columnCount, bool zeroBased = false)
    {
        ModelHeader header = _model.Header;
        if (header is not { Map.IsIdentity: true, ColumnNames: [] })
        {
            throw new InvalidOperationException("A model with preprocessing or column names has a fixed width.");
        }

        int shift = zeroBased ? header.FirstIndex : 0;
        ArgumentOutOfRangeException.ThrowIfLessThan(columnCount, header.FeatureCount + shift);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columnCount, ModelLimits.Features);
        SparseMatrix vectors = _model.Vectors;
        SvmModel wider = _model with
        {
            Header = header with { FeatureCount = columnCount, FirstIndex = header.FirstIndex - shift },
            Vectors = shift == 0 ? vectors : vectors with { Columns = Array.ConvertAll(vectors.Columns, column => column + shift) },
        };
        return new(wider, _name);
    }
}
