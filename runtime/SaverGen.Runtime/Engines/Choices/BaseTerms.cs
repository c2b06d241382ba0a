using System.Runtime.CompilerServices;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Choices;

/// <summary>
/// What all the combinations of one region share in each term of a kernel model: the base box's part, how the noise moves the kernel's
/// argument, and the rounding. Rows are laid out as in <see cref="OptionTerms"/>. See docs/derivations.md, "Free columns".
/// </summary>
internal sealed class BaseTerms
{
    // A feature that moves every argument by less than this gets no direction, and counts as rounding.
    private const double LeastMove = 1e-9;

    private readonly Kernel _kernel;
    private readonly SparseMatrix _vectors;
    private readonly OptionFeatures _features;
    private readonly OptionTerms _terms;
    private readonly KernelScale _scale;
    private readonly bool _isRadial;

    // Each term's squared length in the features that no choice changes.
    private readonly double[] _squaredLengths;

    // The features that have a direction, and for each feature its place among them or -1.
    private readonly List<int> _moving = [];
    private readonly int[] _places;
    private readonly Aligned<double> _rows;
    private Aligned<double> _directions = new(0);

    public BaseTerms(PreparedModel model, OptionFeatures features, OptionTerms terms)
    {
        int choices = features.Changes.Length;
        (_kernel, _vectors, _features, _terms) = (model.Header.Kernel, model.Dual!.Vectors.Matrix, features, terms);
        _isRadial = _kernel.Kind == KernelKind.Rbf;
        _scale = new KernelScale(model, Precision.Double, model.Header.FeatureCount + choices, cancels: true);
        Pad = (choices + 1) * _scale.OfValue;
        (_places, _rows, Slacks) = (new int[model.Header.FeatureCount], new(3 * terms.Length), new double[model.Header.ScoreCount]);
        _squaredLengths = Array.ConvertAll(terms.Vectors, vector => vector < 0 ? 0 : SquaredLengthOf(vector));
    }

    /// <summary>The relative error of evaluating the terms, and of summing them.</summary>
    public double Pad { get; }

    /// <summary>For each score, all its rounding but the bias's, in any combination.</summary>
    public double[] Slacks { get; }

    /// <summary>How many features have a direction.</summary>
    public int Moving => _moving.Count;

    /// <summary>The noise's own square scales all of an RBF goal's terms alike, by between 1 and 1 less this.</summary>
    public double Shrinkage { get; private set; }

    /// <summary>An RBF term's weight times its factor from the base's centre, or any other term's argument there.</summary>
    public Span<double> Parts => _rows.Span[.._terms.Length];

    /// <summary>The most that the directions move each argument.</summary>
    public Span<double> Reaches => _rows.Span.Slice(_terms.Length, _terms.Length);

    /// <summary>The most by which the noise multiplies each RBF term.</summary>
    public Span<double> Growths => _rows.Span.Slice(2 * _terms.Length, _terms.Length);

    /// <summary>How far each argument moves when one of the moving features goes from its centre to its upper end.</summary>
    public Span<double> Direction(int place) => _directions.Span.Slice(place * _terms.Length, _terms.Length);

    /// <summary>Starts on the base box that the features now hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start()
    {
        (double[] centre, double[] radius) = (_features.Centre, _features.Radius);
        (double squaredCentre, double squaredHull, double squaredRadius) = (0, 0, 0);
        for (int j = 0; j < centre.Length; j++)
        {
            double farthest = Math.Abs(centre[j]) + _features.Extents[j];
            squaredCentre += centre[j] * centre[j];
            (squaredHull, squaredRadius) = (squaredHull + (farthest * farthest), squaredRadius + (radius[j] * radius[j]));
        }

        double gamma = Math.Abs(_kernel.Gamma),
            vector = _scale.LargestNorm,
            point = Length(squaredHull),
            noise = Length(squaredRadius),
            total = vector + point + noise;

        // Gamma is the last factor of each product, since what it loses to underflow must not be scaled up by a length.
        double longest = _isRadial ? 2 * (vector + point) : vector;
        double error = _isRadial
            ? /* term: base-distance */ (4 * _scale.OfArgument * total * total * gamma)
            : /* term: base-dot-product */ (2 * _scale.OfArgument * vector * (point + noise) * gamma)
                + (_scale.OfArgument * Math.Abs(_kernel.Coef0));
        error += (longest * Length(ChooseMoving(longest, gamma)) * (1 + Pad) * gamma) + Rounding.Tiny;
        Shrinkage = _isRadial ? Math.Min(noise * noise * (1 + Pad) * gamma, 1) : 0;
        SetArguments(squaredCentre);
        bool isInRange =
            /* term: largest-norm */ (total <= Precision.Double.LargestNorm)
            && !/* term: other-kernels */ _scale.MayOverflow(point + noise);
        for (int score = 0; score < Slacks.Length; score++)
        {
            double slack = FinishScore(score, error);
            Slacks[score] = isInRange ? slack : double.PositiveInfinity;
        }

        static double Length(double squared) => Math.Sqrt(squared) + /* term: base-norm-floor */ Precision.Double.NormFloor;
    }

    private double SquaredLengthOf(int vector)
    {
        double sum = 0;
        for (int entry = _vectors.RowStarts[vector]; entry < _vectors.RowStarts[vector + 1]; entry++)
        {
            sum += _features.IsChosen[_vectors.Columns[entry]] ? 0 : _vectors.Values[entry] * _vectors.Values[entry];
        }

        return sum;
    }

    /// <summary>Returns the squared length of the radii that get no direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ChooseMoving(double longest, double gamma)
    {
        _moving.Clear();
        double rest = 0;
        for (int j = 0; j < _places.Length; j++)
        {
            double radius = _features.Radius[j];
            bool fits = (_moving.Count + 1L) * _terms.Length <= OptionFeatures.MostEntries;
            _places[j] = fits && longest * radius * gamma > LeastMove && !(_isRadial && _features.IsChosen[j]) ? _moving.Count : -1;
            if (_places[j] < 0)
            {
                rest += /* term: no-direction */ (radius * radius);
            }
            else
            {
                _moving.Add(j);
            }
        }

        _directions = _directions.Span.Length < Moving * _terms.Length ? new(Moving * _terms.Length) : _directions;
        return rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetArguments(double squaredCentre)
    {
        (int[] starts, int[] columns, double[] values) = _vectors;
        (double[] centre, int[] places, int length) = (_features.Centre, _places, _terms.Length);
        Span<double> parts = Parts,
            reaches = Reaches,
            directions = _directions.Span[..(Moving * length)];
        directions.Clear();
        reaches.Clear();
        for (int term = 0; term < length; term++)
        {
            int vector = _terms.Vectors[term];
            double dot = 0;
            for (int entry = starts[Math.Max(vector, 0)], end = starts[vector + 1]; entry < end; entry++)
            {
                int j = columns[entry];
                dot += values[entry] * centre[j];
                if (places[j] >= 0)
                {
                    directions[(places[j] * length) + term] = values[entry];
                }
            }

            parts[term] = _isRadial
                ? -_kernel.Gamma * Math.Max(_squaredLengths[term] - (2 * dot) + squaredCentre, 0)
                : (_kernel.Gamma * dot) + _kernel.Coef0;
        }

        FourLanes scale = FourLanes.Broadcast(_isRadial ? 2 * _kernel.Gamma : _kernel.Gamma);
        for (int place = 0; place < Moving; place++)
        {
            FourLanes origin = FourLanes.Broadcast(_isRadial ? centre[_moving[place]] : 0),
                radius = FourLanes.Broadcast(_features.Radius[_moving[place]]);
            Span<double> direction = Direction(place);
            for (int term = 0; term < length; term += FourLanes.Count)
            {
                FourLanes move = (At(direction, term) - origin) * radius * scale;
                FourLanes.Store(move, ref direction[term], 0);
                FourLanes.Store(At(reaches, term) + FourLanes.Abs(move), ref reaches[term], 0);
            }
        }
    }

    /// <summary>Turns a score's RBF exponents into factors, and returns its slack, given the error in any argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FinishScore(int score, double argumentError)
    {
        Span<double> parts = Parts,
            reaches = Reaches,
            growths = Growths,
            middles = _terms.MiddlesFrom(0),
            spreads = _terms.SpreadsFrom(0);
        FourLanes error = FourLanes.Broadcast(argumentError),
            pad = FourLanes.Broadcast(2 * Pad),
            one = FourLanes.Broadcast(1),
            slack = default,
            magnified = default;
        for (int term = _terms.Starts[score]; term < _terms.Starts[score + 1]; term += FourLanes.Count)
        {
            FourLanes weight = At(_terms.Weights, term),
                reach = At(reaches, term) + error,
                growth = _isRadial ? new(Elementary.Exp(reach.Lanes)) : one + reach;
            if (_isRadial)
            {
                FourLanes part = weight * new FourLanes(Elementary.Exp(At(parts, term).Lanes));
                FourLanes.Store(part, ref parts[term], 0);
                FourLanes.Store(growth, ref growths[term], 0);
                slack += FourLanes.Abs(part) * growth * (/* term: exp-argument */ error + /* term: exp-value */ pad);
            }
            else if (_kernel.Kind == KernelKind.Polynomial)
            {
                FourLanes largest = FourLanes.Abs(At(parts, term) + At(middles, term)) + At(spreads, term) + reach,
                    steepest = Power(largest, _kernel.Degree - 1) * FourLanes.Broadcast(_kernel.Degree);
                slack +=
                    FourLanes.Abs(weight)
                    * (/* term: power-argument */ (steepest * error) + /* term: power-value */ (Power(largest, _kernel.Degree) * pad));
            }
            else
            {
                slack += _kernel.Kind == KernelKind.Sigmoid
                    ? FourLanes.Abs(weight)
                        * (/* term: tanh-argument */ error + /* term: tanh-value */ ((growth + At(spreads, term)) * pad))
                    : throw _kernel.Kind.Unhandled();
            }

            magnified += (FourLanes.Abs(weight) + one) * growth;
        }

        return (FourLanes.Sum(slack) * (1 + Pad))
            + ((_features.Changes.Length + 4) * /* term: kernel-underflow */ Rounding.Tiny * FourLanes.Sum(magnified));

        static FourLanes Power(FourLanes x, int degree) => Elementary.Pow<FourLanes, double>(x, Math.Max(degree, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static FourLanes At(Span<double> row, int term) => FourLanes.Load(ref row[term], 0);
}
