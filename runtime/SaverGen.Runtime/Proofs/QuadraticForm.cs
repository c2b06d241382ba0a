using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Proofs;

/// <summary>
/// A symmetric matrix <c>A</c>, built as a weighted sum of squares, and a proven lower bound on <c>e'(A + D)e + g.e</c> over
/// the unit cube by Cholesky's factorisation. Only the upper triangle means anything.
/// </summary>
internal sealed class QuadraticForm(WorkBudget budget)
{
    /// <summary>The rows that are added to the matrix, or eliminated from it, in one pass.</summary>
    public const int Panel = 48;

    private Aligned<double> _matrix = new(0);
    private Aligned<double> _factor = new(0);
    private Aligned<double> _directions = new(0);
    private Aligned<double> _weighted = new(0);
    private int _order;
    private int _stride;
    private int _pending;

    public void Reset(int order)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, SecondOrderLimits.MostFeatures);

        // One more column holds g, and the rest is room for the blocks of RankUpdate.
        (_order, _stride, _pending) = (order, (order + RankUpdate.Block) / RankUpdate.Block * RankUpdate.Block, 0);
        if (_matrix.Span.Length < _stride * _stride)
        {
            (_matrix, _factor) = (new(_stride * _stride), new(_stride * _stride));
            (_directions, _weighted) = (new(Panel * _stride), new(Panel * _stride));
        }

        _matrix.Span[..(_stride * _stride)].Clear();
        _directions.Span[..(Panel * _stride)].Clear();
    }

    /// <summary>Where to write the <c>a</c> of the next <see cref="AddSquare"/>.</summary>
    public Span<double> NextDirection() => _directions.Span.Slice(_pending * _stride, _order);

    /// <summary>Adds <c>weight * a a'</c>.</summary>
    public void AddSquare(double weight)
    {
        RankUpdate.Scale(weight, Row(_directions, _pending), Row(_weighted, _pending));
        if (++_pending == Panel)
        {
            Flush();
        }
    }

    /// <summary>The bound, or null if the factorisation fails. The rounding of <c>A</c> itself is the caller's to count.</summary>
    public double? Least(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> linear)
    {
        Flush();
        budget.Charge(SecondOrderLimits.Cost(_order, 0) + (_order * (double)_order * WorkBudget.PerScalar));
        Span<double> u = _factor.Span;
        _matrix.Span[..(_stride * _stride)].CopyTo(u);
        for (int j = 0; j < _order; j++)
        {
            u[(j * _stride) + j] += diagonal[j];
            u[(j * _stride) + _order] = 0.5 * linear[j];
        }

        if (!Factorise())
        {
            return null;
        }

        // With U the factor and l its last column, the form is |U e + l|^2 - |l|^2, up to the backward error.
        double last = 0,
            all = 0;
        for (int j = 0; j < _order; j++)
        {
            ReadOnlySpan<double> row = Row(_factor, j)[j..(_order + 1)];
            last += row[^1] * row[^1];
            foreach (double entry in row)
            {
                all += entry * entry;
            }
        }

        return -last - (((Rounding.OfSums(_order) * (_order + 1)) + Rounding.Tiny) * all) - Rounding.Tiny;
    }

    private Span<double> Row(in Aligned<double> matrix, int row) => matrix.Span.Slice(row * _stride, _stride);

    private void Flush()
    {
        budget.Charge(_pending * _order * ((_order / 2.0) + (3 * WorkBudget.PerScalar)));
        RankUpdate.Add(_matrix.Span, _weighted.Span, _directions.Span, _pending, 0, _order, _stride);
        _pending = 0;
    }

    private bool Factorise()
    {
        for (int start = 0; start < _order; start += Panel)
        {
            int end = Math.Min(start + Panel, _order);
            for (int j = start; j < end; j++)
            {
                Span<double> row = Row(_factor, j);

                // A pivot must be positive, and far from underflow and overflow, where the backward error bound does not hold.
                if (row[j] is not (>= 1e-300 and <= 1e300))
                {
                    return false;
                }

                double root = Math.Sqrt(row[j]);
                row[..j].Clear();
                RankUpdate.Scale(1 / root, row, row);
                row[j] = root;
                RankUpdate.Scale(-1, row, Row(_weighted, j - start));
                for (int below = j + 1; below < end; below++)
                {
                    Spans.AddMultiple(-row[below], row[start..], Row(_factor, below)[start..]);
                }
            }

            RankUpdate.Add(_factor.Span, _weighted.Span, _factor.Span[(start * _stride)..], end - start, end, _order, _stride);
        }

        return true;
    }
}
