namespace SaverGen.Models;

/// <summary>
/// A sparse vector among the features, known to within rounding. It is exactly zero in the features that it leaves out.
/// </summary>
/// <param name="Features">The features, in rising order.</param>
/// <param name="Values">Each one's computed value.</param>
/// <param name="Errors">The most that each exact value differs from the computed one.</param>
internal sealed record FeatureShift(int[] Features, double[] Values, double[] Errors)
{
    public static FeatureShift None { get; } = new([], [], []);
}
