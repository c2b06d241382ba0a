namespace SaverGen;

/// <summary>A sample's label, and whether it can change within a region. The default verdict is unknown.</summary>
public readonly struct Verdict
{
    private readonly string? _label;
    private readonly IReadOnlyList<string>? _possible;
    private readonly double[]? _counterexample;
    private readonly byte _outcome;
    private readonly byte _stage;

    internal Verdict(
        Outcome outcome, Stage stage, Voting.Vote vote, string label, IReadOnlyList<string> possible, double[]? counterexample = null)
    {
        _outcome = (byte)outcome;
        _stage = (byte)stage;
        LabelIndex = vote.Label;
        IsDraw = vote.IsDraw;
        _label = label;
        _possible = possible;
        _counterexample = counterexample;
    }

    /// <summary>Whether the label was proved to hold throughout the region, shown not to, or neither.</summary>
    public Outcome Outcome => (Outcome)_outcome;

    /// <summary>The step that decided the outcome.</summary>
    public Stage Stage => (Stage)_stage;

    /// <summary>The sample's predicted label. In a draw it is the first of the tied labels.</summary>
    public string Label => _label ?? "";

    /// <summary>The position of <see cref="Label"/> in <see cref="SvmVerifier.Labels"/>.</summary>
    public int LabelIndex { get; }

    /// <summary>The sample's own vote is tied, in a format that does not break ties. A draw is never robust.</summary>
    public bool IsDraw { get; }

    /// <summary>The labels that could not be ruled out, in the model's order. No other wins anywhere in the region.</summary>
    public IReadOnlyList<string> Possible => _possible ?? [];

    /// <summary>When refuted, a point of the region, in the sample's units, where the label does not win; otherwise null.</summary>
#pragma warning disable CA1819 // The array is made for this verdict alone, and goes straight back into Predict.
    public double[]? Counterexample => _counterexample;
#pragma warning restore CA1819

    /// <summary>The label and the outcome, for people.</summary>
    public override string ToString() => $"{Label}: {Outcome}";
}
