using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Kernels;

/// <summary>The part of the rounding terms that depends only on a model and on how its sums are computed.</summary>
internal sealed class KernelScale
{
    public KernelScale(PreparedModel model, Precision precision, int longestSum, bool cancels, int? longestGradientSum = null)
    {
        Kernel = model.Header.Kernel;
        Precision = precision;
        Cancels = cancels;
        Terms = LongestGoal(model);
        LargestNorm = Math.Sqrt(model.Dual!.LargestSquaredNorm) + /* term: vector-floor */ precision.NormFloor;
        OfArgument = Rounding.OfSums(longestSum, precision.Unit);
        OfGradient = Rounding.OfSums(longestGradientSum ?? Terms, precision.Unit) / 2;
        OfValue = (8 * Rounding.Elementary) + Rounding.OfSums((double)Terms + model.Header.FeatureCount + (8.0 * Kernel.Degree));
    }

    public Kernel Kernel { get; }

    public Precision Precision { get; }

    /// <summary>Whether a distance's error grows with the vectors' norms, and not just with the distance.</summary>
    public bool Cancels { get; }

    /// <summary>The most support vectors in one goal.</summary>
    public int Terms { get; }

    public double LargestNorm { get; }

    /// <summary>The relative error of the sums over features that make up a kernel's argument, with Predict's own.</summary>
    public double OfArgument { get; }

    /// <summary>The relative error of a weighted sum of support vectors.</summary>
    public double OfGradient { get; }

    /// <summary>The relative error of a kernel's value and of the sums that it enters, with Predict's own.</summary>
    public double OfValue { get; }

    /// <summary>
    /// Whether any support vector's kernel might overflow at a point of this norm. Unrolled code multiplies other scores' kernels by
    /// zero, so one that is infinite makes a score NaN, although that score's own terms are small.
    /// </summary>
    public bool MayOverflow(double norm)
    {
        Vector256<double> argument = Vector256.Create((Math.Abs(Kernel.Gamma) * (LargestNorm * norm)) + Math.Abs(Kernel.Coef0));
        return Kernel.Kind == KernelKind.Polynomial && !(Elementary.Pow(argument, Kernel.Degree)[0] <= Rounding.WidestRadius);
    }

    public static int LongestGoal(PreparedModel model)
    {
        SparseMatrix coefficients = model.Dual!.Coefficients;
        int longest = 0;
        for (int score = 0; score < coefficients.RowCount; score++)
        {
            longest = Math.Max(longest, coefficients.ColumnsOf(score).Length);
        }

        return Goal.MostScores(model.Header) * longest;
    }
}
