namespace SaverGen.Models;

/// <summary>
/// How a prepared model travels from the generator to the runtime: little-endian bytes, as base64 in string literals.
/// A library compiled by one release may run on a later runtime, so a change needs a new version, and old ones stay readable.
/// tests/SaverGen.Tests/Compatibility holds the runtime to that.
/// </summary>
internal static class PackedFormat
{
    /// <summary>The version of a model that has none of the <see cref="PackedParts"/>.</summary>
    public const byte Version = 1;

    /// <summary>
    /// The version that is followed by one count, the <see cref="PackedParts"/> that the model has, and then by the rest.
    /// </summary>
    public const byte VersionWithParts = 2;

    /// <summary>Numbers are stored as they are, or as positions in a dictionary of at most this many, commonest first.</summary>
    public const int MostDistinctValues = 1 << 16;

    /// <summary>A position below this takes one byte. Any other is written as this byte, and then the position in two bytes.</summary>
    public const byte Escape = byte.MaxValue;
}

/// <summary>The parts of a packed model that version 1 lacks. A runtime refuses a part that it does not know.</summary>
[Flags]
internal enum PackedParts
{
    None = 0,

    /// <summary>The header ends with a <see cref="FlatPipeline"/>.</summary>
    Pipeline = 1,

    /// <summary>
    /// In place of a linear model's weights stand its support vectors, its coefficients and each row's largest weight.
    /// </summary>
    SparseWeights = 2,

    /// <summary>A linear model ends with its <see cref="LinearWeights.DualTermSizes"/>.</summary>
    DualTermSizes = 4,

    /// <summary>A kernel model's weights start with its <see cref="DualWeights.Norms"/>.</summary>
    Norms = 8,

    /// <summary>They start with its <see cref="DualWeights.Primal"/> coefficients.</summary>
    Primal = 16,

    /// <summary>The rule has <see cref="DecisionRule.ConfidenceBreaksDraws"/>. The flag is the whole of this part.</summary>
    ConfidenceBreaksDraws = 32,

    All = Pipeline | SparseWeights | DualTermSizes | Norms | Primal | ConfidenceBreaksDraws,
}
