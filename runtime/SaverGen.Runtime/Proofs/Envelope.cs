using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Proofs;

/// <summary>
/// Checks what a search proposes. Given any slopes and bends, it puts a parabola <c>offset + slope t + bend t^2</c> under each
/// term of a <see cref="RidgeSum"/>, and bounds their sum from below over the box. A poor proposal gives a poor bound,
/// never a wrong one.
/// </summary>
internal sealed class Envelope(MutableRidgeSum sum, WorkBudget budget)
{
    // The grid under each term. With many features the other steps cost more, so a finer one is worth its price.
    private const int FewFeatures = 32;
    private const int CoarsePieces = 16;
    private const int FinePieces = 64;

    private readonly double[] _linear = new double[sum.SymbolCount];
    private readonly double[] _quadratic = new double[sum.SymbolCount];
    private readonly double[] _inNoise = new double[sum.SymbolCount];
    private readonly double[] _room = new double[sum.Pivot.Length];
    private readonly double[] _noBends = new double[sum.Weights.Length];
    private readonly QuadraticForm _form = new(budget);
    private int[] _moving = [];
    private double _constant = double.NaN;

    /// <summary>A lower bound on the goal, from lines with these slopes.</summary>
    public double FirstOrder(ReadOnlySpan<double> slopes)
    {
        DropParabolas();
        double bound = Collect(slopes, _noBends);
        if (sum.HasSharedSquare)
        {
            // Gamma goes with the square and not with the slope, since the square would scale up what that product loses to underflow.
            bound += Math.Min(slopes[sum.Count], 0) * /* term: shared-square */ (sum.Gamma * sum.Region.LargestSquare);
        }

        for (int j = 0; j < _linear.Length; j++)
        {
            bound += Separable.Least(_linear[j], _quadratic[j]);
        }

        return sum.GoalBound(bound);
    }

    /// <summary>
    /// Forgets the parabolas, which hold only for the sum as it was. Until there are new ones, the second order proves nothing.
    /// </summary>
    public void DropParabolas() => _constant = double.NaN;

    /// <summary>Sums the parabolas into one quadratic in the features that can move, for the second order.</summary>
    public void SetParabolas(ReadOnlySpan<double> slopes, ReadOnlySpan<double> bends)
    {
        // The bias term's argument Q is already quadratic in the noise, so a parabola in Q would be of degree four.
        bool bendsQ = sum.IsRadial && !sum.BiasIsRidge && bends[sum.Count] != 0;
        DropParabolas();
        double constant = bendsQ ? double.NaN : Collect(slopes, bends);
        _moving = [.. Enumerable.Range(0, _linear.Length).Where(j => sum.Region.Widths[j] != 0)];
        _form.Reset(_moving.Length);
        for (int i = 0; i < sum.Terms; i++)
        {
            if (bends[i] != 0)
            {
                WriteDirection(i, _form.NextDirection());
                _form.AddSquare(bends[i]);
            }
        }

        for (int feature = 0; sum.HasSharedSquare && feature < _room.Length; feature++)
        {
            Array.Clear(_room);
            _room[feature] = 1;
            WriteInNoise(_room, Math.Sqrt(sum.Gamma), _form.NextDirection());
            _form.AddSquare(slopes[sum.Count]);
        }

        // Set last, so that a sum which an exception cuts short proves nothing.
        _constant = constant;
    }

    /// <summary>
    /// A lower bound on the goal, given a multiplier for each feature's constraint <c>e^2 &lt;= 1</c>.
    /// Null if they are too small to make the quadratic convex.
    /// </summary>
    public double? SecondOrder(ReadOnlySpan<double> multipliers)
    {
        double bound = _constant;
        double[] diagonal = new double[_moving.Length],
            linear = new double[_moving.Length];
        for (int k = 0; k < _moving.Length; k++)
        {
            double multiplier = Math.Max(multipliers[_moving[k]], 0);
            (diagonal[k], linear[k]) = (_quadratic[_moving[k]] + multiplier, _linear[_moving[k]]);
            bound -= multiplier * (1 + (2 * sum.Pad));
        }

        return _form.Least(diagonal, linear) is { } least ? sum.GoalBound(bound + least) : null;
    }

    /// <summary>Fills in the part that is separable in the features, and returns the constant, less its rounding.</summary>
    private double Collect(ReadOnlySpan<double> slopes, ReadOnlySpan<double> bends)
    {
        int pieces = _linear.Length <= FewFeatures ? CoarsePieces : FinePieces;
        budget.Charge((sum.Terms * (double)pieces * WorkBudget.PerCurve) + (4.0 * _linear.Length * WorkBudget.PerScalar));
        double shift = sum.Expand(sum.Pass, slopes, _room, _linear, _quadratic),
            size = Math.Abs(shift) + Math.Abs(sum.Constant);
        for (int j = 0; j < _linear.Length; j++)
        {
            size += Math.Abs(_linear[j]) + Math.Abs(_quadratic[j]);
        }

        return sum.Constant + shift + Underestimate.Offsets(sum, slopes, bends, pieces) - (sum.Pad * size) - Rounding.Tiny;
    }

    /// <summary>The coefficients of a term's <c>t</c>, for the features that can move.</summary>
    private void WriteDirection(int term, Span<double> direction)
    {
        if (term < sum.Count)
        {
            sum.WriteSlopes(term, _room);
            WriteInNoise(_room, sum.Scale, direction);
            return;
        }

        for (int k = 0; k < _moving.Length; k++)
        {
            direction[k] = sum.Tilts[_moving[k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteInNoise(ReadOnlySpan<double> slopes, double scale, Span<double> direction)
    {
        sum.Region.SlopesInNoise(slopes, _inNoise);
        for (int k = 0; k < _moving.Length; k++)
        {
            direction[k] = scale * _inNoise[_moving[k]];
        }
    }
}
