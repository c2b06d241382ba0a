using SaverGen.Models;

namespace SaverGen.Verification;

/// <summary>
/// Estimates how far a score moves when the steps before the classifier, such as a scaler, compute in single precision. Every
/// term sees the same rounded features, so these errors add up along the score's gradient. It serves one thread.
/// See docs/derivations.md, "Other libraries' rounding".
/// </summary>
internal sealed class StepRounding
{
    private readonly PreparedModel _model;

    // The largest of the scores' summed absolute coefficients, or for a linear model of the lengths of their weights.
    private readonly double _largestTotal;

    // Each feature's error at the current row, and the length of that vector.
    private readonly double[] _errors;
    private double _length;

    public StepRounding(PreparedModel model)
    {
        (_model, _errors) = (model, new double[model.Header.FeatureCount]);
        _largestTotal = Enumerable.Range(0, model.Header.ScoreCount).Max(TotalOf);
    }

    private Kernel Kernel => _model.Header.Kernel;

    public void MoveTo(ReadOnlySpan<double> row)
    {
        _model.Header.Map.EstimateRounding(row, Rounding.SingleUnit, _errors);
        _length = Length(_errors);
    }

    /// <summary>The most that any score moves, at any features of this length. It takes constant time.</summary>
    public double Bound(double norm)
    {
        if (_length == 0)
        {
            return 0;
        }

        double reach = Math.Abs(Kernel.Gamma) * Math.Sqrt(_model.Dual?.LargestSquaredNorm ?? 1),
            steepest = Kernel.Kind switch
            {
                KernelKind.Linear => 1,
                KernelKind.Rbf => Math.Sqrt(Kernel.Gamma),
                KernelKind.Sigmoid => reach,
                KernelKind.Polynomial => reach * KernelAt((reach * (norm + _length)) + Math.Abs(Kernel.Coef0)).Slope,
                _ => throw Kernel.Kind.Unhandled(),
            };
        return _largestTotal * steepest * _length;
    }

    /// <summary>How far each score moves at the current row, whose features these are.</summary>
    public double[] ErrorsAt(ReadOnlySpan<double> features)
    {
        double[] moves = new double[_model.Header.ScoreCount];
        if (_length > 0 && _model.Linear is null)
        {
            AddKernelErrors(_model.Dual!, features, moves);
        }

        for (int score = 0; _model.Linear is { } linear && score < moves.Length; score++)
        {
            WeightRow row = linear.Row(score);
            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                moves[score] += Math.Abs(row.Weights[entry]) * _errors[row.Features[entry]];
            }
        }

        return moves;
    }

    private static double Length(ReadOnlySpan<double> values)
    {
        double squares = 0;
        foreach (double value in values)
        {
            squares += value * value;
        }

        return Math.Sqrt(squares);
    }

    private double TotalOf(int score) =>
        _model.Linear is { } linear
            ? Length(linear.Row(score).Weights)
            : _model.Dual!.Coefficients.ValuesOf(score).ToArray().Sum(Math.Abs);

    private void AddKernelErrors(DualWeights dual, ReadOnlySpan<double> features, double[] moves)
    {
        SparseMatrix vectors = dual.Vectors.Matrix;
        var terms = new (double Slope, double Bend)[vectors.RowCount];
        double squaredNorm = Math.Pow(Length(features), 2);
        for (int vector = 0; vector < terms.Length; vector++)
        {
            (double dot, double shift) = (0, 0);
            for (int entry = vectors.RowStarts[vector]; entry < vectors.RowStarts[vector + 1]; entry++)
            {
                (double value, int feature) = (vectors.Values[entry], vectors.Columns[entry]);
                (dot, shift) = (dot + (value * features[feature]), shift + (Math.Abs(value) * _errors[feature]));
            }

            terms[vector] = TermAt(dot, shift, Math.Max(dual.SquaredNorms[vector] - (2 * dot) + squaredNorm, 0));
        }

        double[] gradient = new double[features.Length];
        for (int score = 0; score < moves.Length; score++)
        {
            (double slopes, double bends) = (0, 0);
            gradient.AsSpan().Clear();
            for (int term = dual.Coefficients.RowStarts[score]; term < dual.Coefficients.RowStarts[score + 1]; term++)
            {
                (double coefficient, int vector) = (dual.Coefficients.Values[term], dual.Coefficients.Columns[term]);
                double slope = coefficient * terms[vector].Slope;
                (slopes, bends) = (slopes + slope, double.Hypot(bends, coefficient * terms[vector].Bend));
                for (int entry = vectors.RowStarts[vector]; entry < vectors.RowStarts[vector + 1]; entry++)
                {
                    gradient[vectors.Columns[entry]] += slope * vectors.Values[entry];
                }
            }

            moves[score] = bends;
            for (int j = 0; j < gradient.Length; j++)
            {
                moves[score] += Math.Abs(gradient[j] - (Kernel.Kind == KernelKind.Rbf ? slopes * features[j] : 0)) * _errors[j];
            }
        }
    }

    /// <summary>
    /// A kernel's gradient is its slope times the support vector, or for RBF times the way to it. Its bend is how far it leaves
    /// that tangent within the features' errors, which move the dot product by at most <paramref name="shift"/>.
    /// </summary>
    private (double Slope, double Bend) TermAt(double dot, double shift, double squaredDistance)
    {
        bool isRbf = Kernel.Kind == KernelKind.Rbf;
        (double place, double step) = isRbf
            ? (Math.Sqrt(Kernel.Gamma * squaredDistance), Math.Sqrt(Kernel.Gamma) * _length)
            : ((Kernel.Gamma * dot) + Kernel.Coef0, Kernel.Gamma * shift);
        (double value, double slope) = KernelAt(place);
        double Bend(double move) => Math.Abs(KernelAt(place + move).Value - value - (slope * move));

        return (Kernel.Gamma * (isRbf ? 2 * value : slope), Math.Max(Bend(step), Bend(-step)));
    }

    /// <summary>The kernel as a function of <c>gamma dot + coef0</c>, or for RBF of the distance times the root of gamma.</summary>
    private (double Value, double Slope) KernelAt(double place) =>
        Kernel.Kind switch
        {
            KernelKind.Rbf => (Math.Exp(-place * place), -2 * place * Math.Exp(-place * place)),
            KernelKind.Sigmoid => (Math.Tanh(place), 1 / Math.Pow(Math.Cosh(place), 2)),
            KernelKind.Linear or KernelKind.Polynomial =>
                (Math.Pow(place, Kernel.Degree), Kernel.Degree * Math.Pow(place, Math.Max(Kernel.Degree - 1, 0))),
            _ => throw Kernel.Kind.Unhandled(),
        };
}
