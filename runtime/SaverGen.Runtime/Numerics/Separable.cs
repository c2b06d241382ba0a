namespace SaverGen.Numerics;

/// <summary>Minimises a sum of parabolas, one in each feature, a feature at a time.</summary>
internal static class Separable
{
    /// <summary>
    /// The least of <c>linear e + quadratic e^2</c> for e in [-1, 1], off by a few roundings of its coefficients' size.
    /// </summary>
    public static double Least(double linear, double quadratic) =>
        Math.Abs(linear) < 2 * quadratic ? -0.25 * linear * (linear / quadratic) : quadratic - Math.Abs(linear);
}
