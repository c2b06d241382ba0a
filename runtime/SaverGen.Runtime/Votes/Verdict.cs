using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using SaverGen.Models;

namespace SaverGen;

/// <summary>A sample's label, and whether it can change within a region. The default verdict is unknown.</summary>
public readonly struct Verdict
{
    // One reference, so that a verdict is returned in a register. Common ones share their facts.
    private readonly Facts? _facts;

    /// <summary>For serialisers. Such a verdict proves nothing: it is only as good as its source.</summary>
    /// <exception cref="JsonException">The label or the possible labels are missing, or the outcome is not one.</exception>
    [JsonConstructor, EditorBrowsable(EditorBrowsableState.Never)]
    public Verdict(
        Outcome outcome,
        Stage stage,
        string label,
        int labelIndex,
        bool isDraw,
        IReadOnlyList<string> possible,
        double[]? counterexample = null,
        bool budgetRanOut = false
    ) =>
        _facts =
            label is null || possible is null || labelIndex < 0 || !Enum.IsDefined(outcome)
                ? throw new JsonException("Expected a verdict, with its Outcome, Label and Possible.")
                : new Facts(outcome, stage, new Vote(labelIndex, isDraw), label, possible, counterexample, budgetRanOut);

    internal Verdict(
        Outcome outcome,
        Stage stage,
        Vote vote,
        string label,
        IReadOnlyList<string> possible,
        double[]? counterexample = null,
        bool budgetRanOut = false
    ) => _facts = new Facts(outcome, stage, vote, label, possible, counterexample, budgetRanOut);

    /// <summary>Whether the label was proved to hold throughout the region, shown not to, or neither.</summary>
    public Outcome Outcome => _facts?.Outcome ?? Outcome.Unknown;

    /// <summary>The step that decided the outcome.</summary>
    public Stage Stage => _facts?.Stage ?? Stage.None;

    /// <summary>The sample's predicted label. In a draw it is the first of the tied labels.</summary>
    public string Label => _facts?.Label ?? "";

    /// <summary>The position of <see cref="Label"/> in <c>SvmVerifier.Labels</c>.</summary>
    public int LabelIndex => _facts?.Vote.Label ?? 0;

    /// <summary>The sample's own vote is tied, in a format that does not break ties. A draw is never robust.</summary>
    public bool IsDraw => _facts?.Vote.IsDraw ?? false;

    /// <summary>The labels that could not be ruled out, in the model's order. No other wins anywhere in the region.</summary>
    public IReadOnlyList<string> Possible => _facts?.Possible ?? [];

    /// <summary>When refuted, a point of the region, in the sample's units, where the label does not win; otherwise null.</summary>
#pragma warning disable CA1819 // The array is made for this verdict alone, and goes straight back into Predict.
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals | JsonNumberHandling.AllowReadingFromString)]
    public double[]? Counterexample => _facts?.Counterexample;
#pragma warning restore CA1819

    /// <summary>Whether it is unknown because <see cref="VerifyOptions.Budget"/> cut the work short, so more may decide it.</summary>
    public bool BudgetRanOut => _facts?.BudgetRanOut ?? false;

    /// <summary>The label and the outcome, for people.</summary>
    public override string ToString() => $"{Label}: {Outcome}";

    private sealed record Facts(
        Outcome Outcome,
        Stage Stage,
        Vote Vote,
        string Label,
        IReadOnlyList<string> Possible,
        double[]? Counterexample,
        bool BudgetRanOut
    );
}
