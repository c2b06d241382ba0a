using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// Each score's terms, with a support vector in each lane. A group of them is one vector for each feature, and then one of
/// weights. Lanes past a score's last term repeat it with no weight, so they overflow only if it does.
/// </summary>
internal sealed class TermTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<T> _groups;
    private readonly int[] _starts;
    private readonly int _stride;

    /// <summary>Stores <c>(s - origin) * scale</c> for each support vector s. No origin stands for zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TermTable(PreparedModel model, int lanes, ReadOnlySpan<double> origin = default, double scale = 1)
    {
        (SparseMatrix coefficients, SparseMatrix vectors) = (model.Dual!.Coefficients, model.Dual.Vectors.Matrix);
        double[] vector = new double[model.Header.FeatureCount];
        (_stride, _starts) = ((vector.Length + 1) * lanes, new int[coefficients.RowCount + 1]);
        for (int score = 0; score < coefficients.RowCount; score++)
        {
            _starts[score + 1] = _starts[score] + ((coefficients.ColumnsOf(score).Length + lanes - 1) / lanes);
        }

        _groups = new Aligned<T>(checked(_starts[^1] * _stride));
        for (int score = 0; score < coefficients.RowCount; score++)
        {
            ReadOnlySpan<int> rows = coefficients.ColumnsOf(score);
            for (int term = 0; term < GroupCount(score) * lanes; term++)
            {
                Span<T> lane = _groups.Span[(((_starts[score] + (term / lanes)) * _stride) + (term % lanes))..];
                vectors.CopyRow(rows[Math.Min(term, rows.Length - 1)], vector);
                for (int j = 0; j < vector.Length; j++)
                {
                    lane[j * lanes] = T.CreateTruncating((vector[j] - (origin.IsEmpty ? 0 : origin[j])) * scale);
                }

                lane[vector.Length * lanes] = T.CreateTruncating(term < rows.Length ? coefficients.ValuesOf(score)[term] : 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GroupCount(int score) => _starts[score + 1] - _starts[score];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T FirstGroup(int score) => ref Unsafe.Add(ref _groups.Start, (nint)_starts[score] * _stride);
}
