using SaverGen.Models;

namespace SaverGen.Numerics;

/// <summary>
/// Counts a refinement's work in multiply-adds, from the sizes of its steps and never from a clock. Steps that do not
/// run at the speed of a matrix product are charged what they cost in its terms.
/// </summary>
internal sealed class WorkBudget
{
    /// <summary>Callers give a budget in millions.</summary>
    public const double Million = 1e6;

    /// <summary>Evaluating a kernel's function, with the bookkeeping around it.</summary>
    public const int PerCurve = 100;

    /// <summary>One operation on exact fractions.</summary>
    public const int PerFraction = 4000;

    /// <summary>One step of a scalar loop.</summary>
    public const int PerScalar = 10;

    // The overhead of a step, which is charged however small the step is.
    private const int PerStep = 500;

    // Fetching a row and summing across its lanes costs this much, however short the row is.
    private const int LeastPerRow = 64;

    private double _left;
    private CancellationToken _cancellation;

    public double Left => _left;

    public bool IsSpent => _left <= 0;

    /// <summary>One pass over a support vector with this many entries.</summary>
    public static double PerRow(double entries) => Math.Max(entries, LeastPerRow);

    /// <summary>Classifying one point by these support vectors.</summary>
    public static double PerClassification(SupportVectors vectors) => vectors.EntryCount + ((double)PerCurve * vectors.Count);

    public void Reset(long millions, CancellationToken cancellation) => (_left, _cancellation) = (millions * Million, cancellation);

    public bool CanAfford(double work) => work <= _left;

    public void Charge(double work)
    {
        _cancellation.ThrowIfCancellationRequested();
        _left -= work + PerStep;
    }
}
