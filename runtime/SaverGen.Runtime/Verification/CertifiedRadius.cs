namespace SaverGen;

/// <summary>Brackets the L-infinity distance from a sample to the nearest point where its label does not win.</summary>
public sealed class CertifiedRadius
{
    internal CertifiedRadius(string label, double safe, double? refuted, double[]? counterexample)
    {
        Label = label;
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
    public double[]? Counterexample { get; }
#pragma warning restore CA1819

    /// <summary>The label and the two radii, for people.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Label}: safe to {Safe}")
        + (Refuted is null ? "" : FormattableString.Invariant($", refuted at {Refuted}"));
}
