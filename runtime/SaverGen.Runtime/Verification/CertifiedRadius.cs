using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SaverGen;

/// <summary>Brackets the L-infinity distance from a sample to the nearest point where its label does not win.</summary>
public sealed class CertifiedRadius
{
    /// <summary>For serialisers. Such a result proves nothing: it is only as good as its source.</summary>
    /// <exception cref="JsonException">The label is missing.</exception>
    [JsonConstructor, EditorBrowsable(EditorBrowsableState.Never)]
    public CertifiedRadius(string label, double safe, double? refuted = null, double[]? counterexample = null)
    {
        Label = label ?? throw new JsonException("Expected a certified radius, with its Label and Safe.");
        Safe = safe;
        Refuted = refuted;
        Counterexample = counterexample;
    }

    /// <summary>The sample's predicted label.</summary>
    public string Label { get; }

    /// <summary>The largest radius at which the label was proved robust. Zero means that none was, and promises nothing.</summary>
    public double Safe { get; }

    /// <summary>The smallest radius found to hold a counterexample, or null if none was found.</summary>
    public double? Refuted { get; }

    /// <summary>The counterexample within <see cref="Refuted"/>, or null.</summary>
#pragma warning disable CA1819 // The array is made for this result alone, and goes straight back into Predict.
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals | JsonNumberHandling.AllowReadingFromString)]
    public double[]? Counterexample { get; }
#pragma warning restore CA1819

    /// <summary>The label and the two radii, for people.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Label}: safe to {Safe}")
        + (Refuted is null ? "" : FormattableString.Invariant($", refuted at {Refuted}"));
}
