namespace SaverGen.Models;

/// <summary>
/// Scales feature j as <c>(x - Subtract[j]) * Multiply[j] / Divide[j] + Add[j]</c>, in that order, which gives each
/// library's scaler with its own constants and its own rounding. All are finite, and no divisor is zero.
/// </summary>
internal sealed record Scaler(double[] Subtract, double[] Multiply, double[] Divide, double[] Add)
{
    public double Apply(int feature, double raw) => ((raw - Subtract[feature]) * Multiply[feature] / Divide[feature]) + Add[feature];

    public void Apply(ReadOnlySpan<double> raw, Span<double> scaled)
    {
        for (int j = 0; j < raw.Length; j++)
        {
            scaled[j] = Apply(j, raw[j]);
        }
    }
}
