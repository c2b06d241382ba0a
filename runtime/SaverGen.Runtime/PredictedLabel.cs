namespace SaverGen;

/// <summary>A sample's label.</summary>
/// <param name="Label">The label. In a draw it is the first of the tied labels.</param>
/// <param name="LabelIndex">Its position in <see cref="SvmVerifier.Labels"/>.</param>
/// <param name="IsDraw">The vote is tied, in a format that does not break ties.</param>
public readonly record struct PredictedLabel(string Label, int LabelIndex, bool IsDraw);
