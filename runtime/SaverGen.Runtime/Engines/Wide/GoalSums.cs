using System.Runtime.CompilerServices;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Wide;

/// <summary>
/// A goal's kernel enclosures over one region, summed with their weights, and the steps from those sums to its bounds. A lone sample
/// and a block both take them, so they decide alike which goals need a gradient and which need double precision.
/// </summary>
internal struct GoalSums
{
    public FormSum<OneLane> Ranges;
    public FormSum<OneLane> Lines;

    /// <summary>The sum of each weight's size times its kernel's <see cref="IKernel{TSelf}.Swing"/>.</summary>
    public double Swing;

    public Bias Bias;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Interval Range(in RoundingTerms rounding) => rounding.Bound(Ranges, 0, Bias);

    /// <summary>The reduced affine bound, given <c>sum_i w_i a_i s_i</c>, which it overwrites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Interval Line(Span<double> gradient, in RoundingTerms rounding, FeatureRegion region) =>
        rounding.Bound(Lines, rounding.Reach(gradient, OneLane.Sum(Lines.Slope), region), Bias);

    /// <summary>
    /// The gradient is the costly part of that bound, and is no use for a sign if the errors alone reach across zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool MayGiveSign(in RoundingTerms rounding) =>
        rounding.Bound(Lines, 0, Bias) is var atBest && (atBest.ExcludesZero || IsClose(atBest, rounding));

    /// <summary>
    /// Whether a bound holds zero, but by so little that a finer precision might exclude it, or overflowed. It only chooses whether to
    /// try again, so no proof rests on it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsClose(Interval bound, in RoundingTerms rounding)
    {
        double doubt = 2 * (Swing + rounding.Floor);
        return !bound.ExcludesZero && !(bound.Lower < -doubt && bound.Upper > doubt && double.IsFinite(bound.Lower));
    }
}
