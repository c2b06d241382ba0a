using System.Numerics;
using SaverGen.Models;

namespace SaverGen.Verification;

/// <summary>
/// Estimates whether the library that made a model might give a sample another label, through its own rounding. It takes three
/// looks, each finer than the last, and a well-scaled model needs at most the first. It serves one thread.
/// See docs/derivations.md, "Other libraries' rounding".
/// </summary>
internal sealed class SourceRounding
{
    private readonly PreparedModel _model;
    private readonly Func<double[], double[]> _scoresOf;
    private readonly Pairing _pairing;
    private readonly StepRounding? _steps;
    private readonly double _share;
    private readonly double[] _biases;
    private readonly double[] _row;
    private readonly double[] _room;
    private readonly double[] _roomAsGiven;

    // For each score, the root of its summed squared coefficients, or for a linear model the size of its terms at a unit vector.
    private readonly double[] _scales;
    private readonly double _largestScale;

    private SourceRounding(PreparedModel model, SourceArithmetic arithmetic, Func<double[], double[]> scoresOf)
    {
        ModelHeader header = model.Header;
        (_model, Arithmetic, _scoresOf, _pairing) = (model, arithmetic, scoresOf, new Pairing(header));

        // In double precision the steps round as the runtime's do, which every proof allows for.
        _steps = arithmetic.IsSingle && !header.Map.IsIdentity ? new StepRounding(model) : null;
        _share = arithmetic.ErrorShare(model.SupportVectorCount);
        _biases = model.Linear?.Biases ?? model.Dual!.Biases;
        (_row, _room, _roomAsGiven) = (
            new double[header.ColumnCount],
            new double[header.FeatureCount],
            new double[header.FeatureCount]
        );
        _scales = [.. Enumerable.Range(0, header.ScoreCount).Select(ScaleOf)];
        _largestScale = _scales.Max();
    }

    public SourceArithmetic Arithmetic { get; }

    private Kernel Kernel => _model.Header.Kernel;

    /// <summary>Null if the model's library is unknown, or it is clear in advance that its rounding is negligible.</summary>
    public static SourceRounding? For(PreparedModel model, Func<double[], double[]> scoresOf) =>
        SourceArithmetic.Of(model.Header) is { } arithmetic && (arithmetic.IsSingle || model.Linear is not { DualTermSizes: [] })
            ? new SourceRounding(model, arithmetic, scoresOf)
            : null;

    /// <summary>Whether errors of the estimated size could deny <paramref name="label"/> its win at the sample.</summary>
    public bool CouldChange(ReadOnlySpan<double> sample, int label)
    {
        for (int j = 0; j < sample.Length; j++)
        {
            _row[j] = Arithmetic.IsSingle ? (float)sample[j] : sample[j];
        }

        ReadOnlySpan<double> features = _model.Header.Map.Apply(_row, _room);
        double norm = Distance(features, []),
            shift = Arithmetic.IsSingle ? Distance(features, _model.Header.Map.Apply(sample, _roomAsGiven)) / Rounding.SingleUnit : 0;
        _steps?.MoveTo(_row);
        double fromSteps = _steps?.Bound(norm) ?? 0;
        if ((_share * _largestScale * Capped(LargestTerm(norm, shift))) + fromSteps <= SourceArithmetic.NegligibleError)
        {
            return false;
        }

        if (!double.IsFinite(norm))
        {
            return true;
        }

        // These are the scores of the row as the library holds it, so the shift is in them already.
        double[] scores = _scoresOf(_row);
        double largestTerm = Capped(LargestTerm(norm, shift: 0));
        if (Wins(label, scores, score => ErrorOf(score, _scales[score] * largestTerm) + fromSteps))
        {
            return false;
        }

        double[] sizes = _model.Linear is { } linear ? SizesAt(linear, features, norm) : SizesAt(_model.Dual!, features);
        double[]? moves = _steps?.ErrorsAt(features);
        return !Wins(label, scores, score => ErrorOf(score, sizes[score]) + (moves?[score] ?? 0));
    }

    /// <summary>The distance between two points or, if the second is empty, from the origin.</summary>
    private static double Distance(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        Vector<double> squares = default;
        int j = 0;
        for (; j <= from.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> step = new Vector<double>(from[j..]) - (to.IsEmpty ? default : new Vector<double>(to[j..]));
            squares += step * step;
        }

        double sum = Vector.Sum(squares);
        for (; j < from.Length; j++)
        {
            double step = from[j] - (to.IsEmpty ? 0 : to[j]);
            sum += step * step;
        }

        return Math.Sqrt(sum);
    }

    private static double[] SizesAt(LinearWeights linear, ReadOnlySpan<double> features, double norm)
    {
        double[] sizes = new double[linear.Biases.Length];
        for (int score = 0; score < sizes.Length; score++)
        {
            WeightRow row = linear.Row(score);
            sizes[score] = norm * linear.DualTermSizes.ElementAtOrDefault(score);
            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                sizes[score] += Math.Abs(row.Weights[entry] * features[row.Features[entry]]);
            }
        }

        return sizes;
    }

    private double[] SizesAt(DualWeights dual, ReadOnlySpan<double> features)
    {
        SparseMatrix vectors = dual.Vectors.Matrix;
        double[] terms = new double[vectors.RowCount],
            sizes = new double[dual.Biases.Length];
        double squaredNorm = Math.Pow(Distance(features, []), 2);
        for (int vector = 0; vector < terms.Length; vector++)
        {
            ReadOnlySpan<int> columns = vectors.ColumnsOf(vector);
            ReadOnlySpan<double> values = vectors.ValuesOf(vector);
            (double dot, double magnitudes) = (0, 0);
            for (int entry = 0; entry < columns.Length; entry++)
            {
                double product = values[entry] * features[columns[entry]];
                (dot, magnitudes) = (dot + product, magnitudes + Math.Abs(product));
            }

            terms[vector] = Capped(TermAt(dot, magnitudes, Math.Max(dual.SquaredNorms[vector] - (2 * dot) + squaredNorm, 0)));
        }

        for (int score = 0; score < sizes.Length; score++)
        {
            ReadOnlySpan<int> used = dual.Coefficients.ColumnsOf(score);
            ReadOnlySpan<double> coefficients = dual.Coefficients.ValuesOf(score);
            for (int term = 0; term < used.Length; term++)
            {
                sizes[score] = double.Hypot(sizes[score], coefficients[term] * terms[used[term]]);
            }
        }

        return sizes;
    }

    /// <summary>
    /// A term's size, which is at least its kernel's magnitude, or infinity if the library may not hold that kernel.
    /// </summary>
    private double Capped(double size) => size > Arithmetic.LargestKernel ? double.PositiveInfinity : size;

    private double ScaleOf(int score) =>
        _model.Linear is { } linear
            ? Distance(linear.Row(score).Weights, []) + linear.DualTermSizes.ElementAtOrDefault(score)
            : Distance(_model.Dual!.Coefficients.ValuesOf(score), []);

    /// <summary>A kernel's magnitude, plus its slope times the magnitudes that were summed into its argument.</summary>
    private double TermAt(double dot, double magnitudes, double squaredDistance)
    {
        double argument = (Kernel.Gamma * dot) + Kernel.Coef0,
            summed = Math.Abs(Kernel.Gamma * magnitudes) + Math.Abs(Kernel.Coef0),
            exponent = Kernel.Gamma * squaredDistance;
        return Kernel.Kind switch
        {
            KernelKind.Rbf => Math.Exp(-exponent) * (1 + exponent),
            KernelKind.Sigmoid => 1 + (summed / Math.Pow(Math.Cosh(argument), 2)),
            KernelKind.Linear or KernelKind.Polynomial =>
                Math.Pow(Math.Abs(argument), Math.Max(Kernel.Degree - 1, 0)) * (Math.Abs(argument) + (Kernel.Degree * summed)),
            _ => throw Kernel.Kind.Unhandled(),
        };
    }

    /// <summary>The most that any term can be at a point of this length, which rounding has moved by so many units.</summary>
    private double LargestTerm(double norm, double shift)
    {
        double dot = Math.Sqrt(_model.Dual?.LargestSquaredNorm ?? 1) * (norm + shift),
            summed = Math.Abs(Kernel.Gamma * dot) + Math.Abs(Kernel.Coef0);
        return Kernel.Kind switch
        {
            KernelKind.Linear => dot,
            KernelKind.Rbf => 1 + (Math.Sqrt(Kernel.Gamma) * shift),
            KernelKind.Sigmoid => 1 + summed,
            KernelKind.Polynomial => Math.Pow(summed, Kernel.Degree) * (1 + Kernel.Degree),
            _ => throw Kernel.Kind.Unhandled(),
        };
    }

    /// <summary>The error in summing a score whose terms have this size.</summary>
    private double ErrorOf(int score, double size) => _share * (size + Math.Abs(_biases[score]));

    /// <summary>Whether the label wins, however each score is moved by its error.</summary>
    private bool Wins(int label, double[] scores, Func<int, double> errorOf)
    {
        int[] wins = new int[_pairing.Labels],
            losses = new int[_pairing.Labels];
        for (int first = 0; first < _pairing.Labels; first++)
        {
            for (int second = first + 1; second < _pairing.Labels; second++)
            {
                double margin = _pairing.MarginIn(scores, first, second),
                    error = _pairing.IsOneVsRest ? errorOf(first) + errorOf(second) : errorOf(_pairing.PairOf(first, second));

                // A negligible error counts as none, so that the three looks agree.
                if (Math.Abs(margin) > error || error <= SourceArithmetic.NegligibleError)
                {
                    wins[_pairing.FirstWins(margin) ? first : second]++;
                    losses[_pairing.FirstWins(margin) ? second : first]++;
                }
            }
        }

        return Enumerable.Range(0, _pairing.Labels).All(rival => rival == label || IsRuledOut(rival));

        bool IsRuledOut(int rival) =>
            _pairing.IsOneVsRest ? losses[rival] > 0 : _pairing.Labels - 1 - losses[rival] < wins[label] + (label < rival ? 1 : 0);
    }
}
