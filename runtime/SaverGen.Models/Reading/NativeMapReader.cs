namespace SaverGen.Models;

/// <summary>Reads the lines of SaverGen's own format that say how a row becomes features.</summary>
internal sealed class NativeMapReader(WordReader words)
{
    private readonly NativeLines _lines = new(words);

    // The column that sets each encoded value.
    private readonly Dictionary<int, int> _owners = [];
    private int _encodedCount;
    private int _column;

    /// <summary>Version 1: a <c>scale</c> line for each feature, or none.</summary>
    public FeatureMap ReadScaler(int features) =>
        _lines.NoneOrEach("scale", features, "features", ReadScale) is { Length: > 0 } scales
            ? new FeatureMap(ScalerOf(scales))
            : FeatureMap.Identity;

    /// <summary>Version 2: a block for each column, and the projection.</summary>
    public FeatureMap ReadPipeline(int columns, int features)
    {
        _encodedCount = _lines.Line("encoded", () =>
            words.Count(words.NextOnLine(), "the number of encoded values", ModelLimits.Features)
        );
        List<ColumnEncoding> encodings = [];
        for (_column = 0; _column < columns; _column++)
        {
            encodings.Add(
                _lines.Choice("column", NativeFormat.ColumnKinds) switch
                {
                    ColumnKind.Numeric => ReadNumeric(),
                    ColumnKind.Categorical => ReadCategorical(),
                    _ => ColumnEncoding.Unused,
                }
            );
        }

        SparseMatrixBuilder weights = new(words);
        double[] offsets = _lines.NoneOrEach("project", features, "features", () =>
        {
            double offset = words.Number(words.NextOnLine(), "the feature's offset");
            _lines.Row(weights, _encodedCount, "encoded values");
            return offset;
        });
        return offsets.Length > 0 || _encodedCount == features
            ? FeatureMap.Of([.. encodings], _encodedCount, offsets.Length > 0 ? new Projection(weights.Build(), offsets) : null)
            : throw words.Error($"The model has {features} features and {_encodedCount} encoded values, but no 'project' lines.");
    }

    private static Scaler ScalerOf(double[][] scales) =>
        new(
            [.. scales.Select(x => x[0])],
            [.. scales.Select(x => x[1])],
            [.. scales.Select(x => x[2])],
            [.. scales.Select(x => x[3])]
        );

    private ColumnEncoding ReadNumeric()
    {
        double? unit = _lines.IsNext("unit") ? _lines.Number("unit") : null;
        if (unit <= 0)
        {
            throw words.Error($"A column's unit must be positive.");
        }

        List<int> targets = [];
        double[][] scales = _lines.Lines("scale", ModelLimits.Features, () =>
        {
            int index = words.Count(words.NextOnLine(), "the index of an encoded value", int.MaxValue);
            _lines.RequireIndex(index, _encodedCount, "encoded values");
            if (targets.Count > 0 && index - 1 <= targets[targets.Count - 1])
            {
                throw words.Error($"A column's 'scale' lines must have rising indices.");
            }

            Claim(index - 1);
            targets.Add(index - 1);
            return ReadScale();
        });
        SparseMatrixBuilder vectors = new(words);
        bool allowsMissing = TryVector("missing", vectors);
        return new(Column.Numeric(unit, allowsMissing), [.. targets], ScalerOf(scales), vectors.Build());
    }

    private ColumnEncoding ReadCategorical()
    {
        CategoryType type = _lines.Choice("category-type", NativeFormat.CategoryTypes);
        SparseMatrixBuilder vectors = new(words);
        List<string> categories = [];
        HashSet<string> keys = [];
        do
        {
            string category = _lines.Line("category", _lines.Text);
            string key = Column.KeyOf(type, category)
            ?? throw words.Expected(Quoting.Quote(category).AsSpan(), "a category of this type");
            categories.Add(keys.Add(key) ? category : throw words.Error($"The category {Quoting.Excerpt(category)} appears twice."));
            ReadVector("gives", vectors);
        } while (_lines.IsNext("category"));

        (bool allowsUnknown, bool allowsMissing) = (TryVector("unknown", vectors), TryVector("missing", vectors));
        Column column = Column.Categorical(type, [.. categories], allowsUnknown, allowsMissing);
        return ColumnEncoding.Unused with { Column = column, Vectors = vectors.Build() };
    }

    private double[] ReadScale()
    {
        double[] scale = [Next(), Next(), Next(), Next()];
        return scale is [_, _, not 0, _] ? scale : throw words.Error($"A feature cannot be divided by zero.");

        double Next() => words.Number(words.NextOnLine(), "one of the four constants that scale a feature");
    }

    private bool TryVector(string key, SparseMatrixBuilder vectors)
    {
        bool isThere = _lines.IsNext(key);
        if (isThere)
        {
            ReadVector(key, vectors);
        }

        return isThere;
    }

    private void ReadVector(string key, SparseMatrixBuilder vectors)
    {
        _lines.Key(key);
        _lines.Row(vectors, _encodedCount, "encoded values", Claim);
    }

    private void Claim(int target) =>
        _owners[target] =
            _owners.TryGetValue(target, out int owner) && owner != _column
                ? throw words.Error($"Encoded value {target + 1} is already set by column {owner + 1}.")
                : _column;
}
