using SaverGen.Models;

namespace SaverGen.Refinement.Proofs;

/// <summary>
/// Checks what a search proposes. Given any slopes and bends, it puts a parabola under each term of a
/// <see cref="RidgeSum"/>, and bounds their sum from below over the cube. A poor proposal gives a poor bound, never a wrong one.
/// </summary>
internal sealed class Envelope(RidgeSum sum, WorkBudget budget)
{
    private readonly double[] _linear = new double[sum.Pivot.Length];
    private readonly double[] _quadratic = new double[sum.Pivot.Length];
    private readonly double[] _noBends = new double[sum.Weights.Length];
    private readonly QuadraticForm _form = new(budget);
    private int[] _free = [];
    private double _constant;

    /// <summary>A lower bound on the margin, from lines with these slopes.</summary>
    public double FirstOrder(double[] slopes)
    {
        double bound = Collect(slopes, _noBends);
        for (int j = 0; j < _linear.Length; j++)
        {
            bound += Separable.Least(_linear[j], _quadratic[j]);
        }

        return sum.MarginBound(bound);
    }

    /// <summary>Sums the parabolas into one quadratic in the features that can move, for <see cref="SecondOrder"/>.</summary>
    public void SetParabolas(double[] slopes, double[] bends)
    {
        // Q is quadratic in the noise, so a parabola in Q would not be.
        bool bendsQ = sum.IsRadial && !sum.BiasIsRidge && bends[sum.Count] != 0;
        _constant = bendsQ ? double.NaN : Collect(slopes, bends);
        _free = [.. Enumerable.Range(0, _linear.Length).Where(j => sum.Box.Radius[j] != 0)];
        _form.Reset(_free.Length);
        for (int i = 0; i < sum.Terms; i++)
        {
            if (bends[i] != 0)
            {
                WriteDirection(i, _form.NextDirection());
                _form.AddSquare(bends[i]);
            }
        }
    }

    /// <summary>
    /// A lower bound on the margin, given a multiplier for each feature's constraint <c>e^2 &lt;= 1</c>.
    /// Null if they are too small to make the quadratic convex.
    /// </summary>
    public double? SecondOrder(double[] multipliers)
    {
        double bound = _constant;
        double[] diagonal = new double[_free.Length],
            linear = new double[_free.Length];
        for (int k = 0; k < _free.Length; k++)
        {
            double multiplier = Math.Max(multipliers[_free[k]], 0);
            (diagonal[k], linear[k]) = (_quadratic[_free[k]] + multiplier, _linear[_free[k]]);
            bound -= multiplier * (1 + (2 * sum.Pad));
        }

        return _form.Least(diagonal, linear) is { } least ? sum.MarginBound(bound + least) : null;
    }

    /// <summary>Fills in the part that is separable in the features, and returns the constant, less its rounding.</summary>
    private double Collect(double[] slopes, double[] bends)
    {
        int pieces = _linear.Length <= 32 ? 16 : 64;
        budget.Charge((sum.Terms * (double)pieces * WorkBudget.PerCurve) + (4.0 * _linear.Length * WorkBudget.PerScalar));
        double shift = sum.Expand(null, slopes, _linear, _quadratic),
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
        ReadOnlySpan<int> columns = term < sum.Count ? sum.Vectors.Matrix.ColumnsOf(sum.Rows[term]) : [];
        ReadOnlySpan<double> values = term < sum.Count ? sum.Vectors.Matrix.ValuesOf(sum.Rows[term]) : [];
        ReadOnlySpan<double> pivot = sum.Pivot,
            radius = sum.Box.Radius;
        double scale = sum.Scale;
        for (int k = 0, entry = 0; k < _free.Length; k++)
        {
            int j = _free[k];
            while (entry < columns.Length && columns[entry] < j)
            {
                entry++;
            }

            double s = entry < columns.Length && columns[entry] == j ? values[entry] : 0;
            direction[k] = term < sum.Count ? scale * ((s - pivot[j]) * radius[j]) : sum.Tilts[j];
        }
    }
}
