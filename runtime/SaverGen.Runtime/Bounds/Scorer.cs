using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Bounds;

/// <summary>
/// A score, and a bound on how far both the exact one and <c>Predict</c>'s are from it. The error may be infinite or NaN.
/// </summary>
internal readonly record struct Estimate(double Value, double Error)
{
    public static Estimate Unknown => new(0, double.PositiveInfinity);

    public bool HasClearSign => Math.Abs(Value) > Error;

    public static Estimate operator -(Estimate left, Estimate right) => new(left.Value - right.Value, left.Error + right.Error);
}

/// <summary>
/// One thread's scores at a point, in the support vectors' units. <c>Predict</c> takes a margin's sign from the first of these that
/// gives it: <see cref="SettleAll"/>, <see cref="Estimate"/> and <see cref="Resolve"/>.
/// </summary>
internal abstract class Scorer
{
    /// <summary>The margins whose exact sign one cheap pass shows. It needs no <see cref="SetPoint"/>.</summary>
    public virtual SettledSigns SettleAll(ReadOnlySpan<double> point) => default;

    /// <summary>Does what all scores share. The members below are then passed the same point.</summary>
    public abstract void SetPoint(ReadOnlySpan<double> point);

    /// <summary>The score in double precision.</summary>
    public abstract double Score(int score, ReadOnlySpan<double> point);

    public abstract Estimate Estimate(int score, ReadOnlySpan<double> point);

    /// <summary>A number with the sign that defines <c>Predict</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual double Resolve(Goal goal, ReadOnlySpan<double> point)
    {
        double sum = goal.Offset;
        foreach ((int score, double weight) in goal.Terms)
        {
            sum += weight * Score(score, point);
        }

        return sum;
    }

    /// <summary>Sets the point, and writes every score.</summary>
    public virtual void Scores(ReadOnlySpan<double> point, Span<double> scores)
    {
        SetPoint(point);
        for (int score = 0; score < scores.Length; score++)
        {
            scores[score] = Score(score, point);
        }
    }
}
