using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Verification;

/// <summary>Bisects for the certified radius. The safe radius is one that the verifier proved.</summary>
internal static class RadiusSearch
{
    // A gap is closed at this share of its upper end. Next to an unknown radius, where each try spends its whole
    // budget, the search stops sooner.
    private const double Resolution = 1.0 / 1024;
    private const double ResolutionBesideUnknown = 1.0 / 32;
    private const int MostTries = 64;

    // Most radii lie within this many halvings of the largest. After that, each step down is the square of the last.
    private const int PlainHalvings = 8;

    // Below this, the rounding terms alone leave every region unknown.
    private const double SmallestRadius = 1e-300;

    // A counterexample's distance is rounded, so the radius that is reported for it is this much greater.
    private const double DistanceRounding = 1 + 1e-12;

    public delegate Verdict Verify(ReadOnlySpan<double> sample, Perturbation perturbation);

    public static CertifiedRadius Run(ReadOnlySpan<double> sample, in Perturbation largest, FeatureMap map, Verify verify)
    {
        if (largest.Shape is { HasRadius: false })
        {
            throw new ArgumentException("Only an L-infinity perturbation has a radius to search.", nameof(largest));
        }

        string label = "";
        double safe = 0,
            leastUnknown = double.PositiveInfinity,
            mostUnknown = 0;
        double? refuted = null,
            next = largest.Radius;
        double[]? counterexample = null;
        for (int tries = 0; next is { } radius && tries < MostTries; tries++)
        {
            Verdict verdict = verify(sample, largest.WithRadius(radius));
            label = verdict.Label;
            if (verdict.Outcome == Outcome.Robust)
            {
                safe = radius;
            }
            else if (verdict.Counterexample is { } point)
            {
                (refuted, counterexample) = (Tighten(sample, point, largest, map, radius), point);
            }
            else
            {
                (leastUnknown, mostUnknown) = (Math.Min(leastUnknown, radius), Math.Max(mostUnknown, radius));
            }

            // A proof above an unknown radius, or a counterexample below it, makes it irrelevant.
            double top = refuted ?? largest.Radius;
            bool hasUnknown = mostUnknown > safe && leastUnknown <= top;
            next = !hasUnknown
                ? Middle(safe, top, Resolution, tries)
                : Middle(safe, leastUnknown, ResolutionBesideUnknown, tries)
                    ?? Middle(mostUnknown, top, ResolutionBesideUnknown, tries);
        }

        return new CertifiedRadius(label, safe, refuted, counterexample);
    }

    /// <summary>The next radius to try in a gap. One that spans orders of magnitude is halved in its exponent.</summary>
    private static double? Middle(double low, double high, double resolution, int tries) =>
        high - low <= resolution * high || high <= SmallestRadius ? null
        : low == 0 ? Math.Max(high * Math.Pow(0.5, Math.Pow(2, Math.Max(tries - PlainHalvings, 0))), SmallestRadius)
        : high > 2 * low ? Math.Sqrt(low) * Math.Sqrt(high)
        : low + ((high - low) / 2);

    /// <summary>A counterexample may lie well inside the region that it was found in.</summary>
    private static double Tighten(ReadOnlySpan<double> sample, double[] point, in Perturbation largest, FeatureMap map, double radius)
    {
        if (largest.Shape is ChoiceShape { HasFreeChoice: true } choices)
        {
            return Tighten(choices.WithOptionsOf(point, sample), point, largest.Pinned, map, radius);
        }

        double distance = 0;
        for (int j = 0; j < point.Length; j++)
        {
            if (map.Moves(j, sample[j]) && point[j] != sample[j])
            {
                double unit = largest.Shape?.Allow(j, sample[j], largest.WithRadius(1), map, outward: false).Radius ?? 1;
                distance = Math.Max(distance, Math.Abs(point[j] - sample[j]) / unit);
            }
        }

        double tighter = Math.Min(radius, distance * DistanceRounding);
        MutableRawBounds inner = new(point.Length, map);
        inner.SetInner(sample, largest.WithRadius(tighter));
        return inner.Contains(point) ? tighter : radius;
    }
}
