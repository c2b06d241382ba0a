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

    /// <summary>The budget of a caller that gives none.</summary>
    public const long DefaultMillions = 20_000;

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

    /// <summary>The caller's budget for the whole region, in millions, of which a step may have only a share.</summary>
    public long Whole { get; private set; } = DefaultMillions;

    /// <summary>Whether some step was cut short, left out or made coarser for lack of budget, since <see cref="Begin"/>.</summary>
    public bool RanOut { get; private set; }

    public CancellationToken Cancellation => _cancellation;

    /// <summary>One pass over a support vector with this many entries.</summary>
    public static double PerRow(double entries) => Math.Max(entries, LeastPerRow);

    /// <summary>Classifying one point by these support vectors.</summary>
    public static double PerClassification(SupportVectors vectors) => vectors.EntryCount + ((double)PerCurve * vectors.Count);

    /// <summary>Starts on a caller's region.</summary>
    public void Begin(long millions, CancellationToken cancellation) =>
        (Whole, RanOut, _left, _cancellation) = (millions, false, millions * Million, cancellation);

    /// <summary>Gives the next steps this many millions.</summary>
    public void Allot(long millions) => _left = millions * Million;

    public bool CanAfford(double work)
    {
        RanOut |= work > _left;
        return work <= _left;
    }

    public void NoteShortfall() => RanOut = true;

    public void ThrowIfCancelled() => _cancellation.ThrowIfCancellationRequested();

    public void Charge(double work)
    {
        ThrowIfCancelled();
        _left -= work + PerStep;
        RanOut |= IsSpent;
    }
}
