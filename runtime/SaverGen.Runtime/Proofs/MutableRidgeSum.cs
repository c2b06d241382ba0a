using System.Runtime.Intrinsics;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>Writes a goal as a <see cref="RidgeSum"/>, with its rounding terms. Only a proof holds one.</summary>
internal sealed class MutableRidgeSum : RidgeSum
{
    private readonly PreparedModel _model;
    private readonly KernelScale _scale;
    private readonly double[] _distances;
    private readonly double[] _spare;
    private readonly double[] _slopes;
    private double _tiltSize;
    private double _squareSize;
    private bool _needsPivot;

    public MutableRidgeSum(PreparedModel model, RowTable exact)
        : base(model)
    {
        (_model, Pass) = (model, exact.CreatePass());
        _scale = new KernelScale(model, exact.Precision, exact.LongestSum, exact.Cancels);
        (_distances, _spare, _slopes) = (new double[Weights.Length], new double[Weights.Length], new double[Pivot.Length]);
    }

    /// <summary>The proof's own loops over the support vectors, in double precision.</summary>
    public RowPass Pass { get; }

    /// <inheritdoc cref="RoundingTerms.Pad"/>
    public double Pad => _scale.OfValue + Region.OfSums;

    /// <summary>The range of Q.</summary>
    private Interval Exponent { get; set; }

    // What the sum of the lines can lose on its way from the features to the noise.
    private double Underflow => /* term: ridge-underflow */ Region.Underflow * (1 + Math.Abs(Scale));

    private Kernel Kernel => _model.Header.Kernel;

    /// <summary>Takes a goal. For an RBF model, nothing is proved until <see cref="SetPivot"/> follows.</summary>
    public void Set(Goal goal, FeatureRegion region)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(region.Widths.Length, SymbolCount);
        (Region, Count) = (region, 0);
        SparseMatrix coefficients = _model.Dual!.Coefficients;
        foreach ((int score, double ofScore) in goal.Terms)
        {
            coefficients.ColumnsOf(score).CopyTo(OwnRows.AsSpan(Count));
            foreach (double coefficient in coefficients.ValuesOf(score))
            {
                OwnWeights[Count++] = ofScore * coefficient;
            }
        }

        double weight = 0;
        (_needsPivot, BiasIsRidge) = (IsRadial, false);
        RoundingTerms rounding = new(_scale, region.Centre, region.Radius);
        Pass.SetBox(region.Centre, region.Radius);
        if (IsRadial)
        {
            Pass.Offsets(Rows, _distances, OwnReaches, _spare);
        }
        else
        {
            Pass.Spans(Rows, _distances, OwnReaches);
        }

        for (int i = 0; i < Count; i++)
        {
            weight += Math.Abs(OwnWeights[i]);
            OwnArgumentErrors[i] = /* term: ridge-argument */ ArgumentError(i, rounding);
            OwnArguments[i] = Curve.Argument(_distances[i]);
            SetReach(i, mayNarrow: !IsRadial);
        }

        // Predict adds up terms that it rounds, or flushes to zero; the bias pays for what is not relative to a term.
        (double bias, double biasSize) = goal.BiasFrom(_model.Dual.Biases);
        bias -= /* term: ridge-bias */ (Pad * biasSize) + (2 * (rounding.Floor + (weight * Rounding.Tiny) + Underflow));
        bias = (weight + 1) * LargestKernel(rounding) <= Rounding.WidestRadius ? bias : double.NaN;
        (OwnWeights[Count], Constant, Exponent) = IsRadial ? (bias, double.NaN, Interval.Everything) : (0.0, bias, default);
    }

    /// <summary>Measures an RBF goal's terms from a point, which may be any. A goal takes one pivot.</summary>
    public void SetPivot(ReadOnlySpan<double> pivot)
    {
        if (!_needsPivot)
        {
            throw new InvalidOperationException("This goal takes no further pivot.");
        }

        _needsPivot = false;
        pivot[..OwnPivot.Length].CopyTo(OwnPivot);
        RoundingTerms rounding = new(_scale, Pivot, Region.Radius);
        Pass.SetBox(Pivot, Region.Radius);
        Pass.Offsets(Rows, _distances, OwnReaches, _spare);
        for (int i = 0; i < Count; i++)
        {
            OwnArgumentErrors[i] += ArgumentError(i, rounding);
            SetReach(i, mayNarrow: true);
        }

        double least = Region.IsAligned ? SetSeparableExponent() : SetSharedExponent();
        Constant = -rounding.Floor - Underflow;
        double most = _tiltSize + _squareSize;
        Exponent = Interval.Around((most + least) / 2, ((most - least) / 2) + OwnArgumentErrors[Count]);
        SetBiasTerm(asRidge: false);
    }

    /// <summary>
    /// A negative bias may be a ridge like the others, since <c>exp(Q)</c> is at most <c>exp(tilt.e + sum square)</c>.
    /// </summary>
    public void SetBiasTerm(bool asRidge)
    {
        if (!IsRadial)
        {
            return;
        }

        BiasIsRidge = asRidge && OwnWeights[Count] < 0;
        OwnArguments[Count] = BiasIsRidge ? _squareSize : (Exponent.Lower + Exponent.Upper) / 2;
        OwnReaches[Count] = (BiasIsRidge ? _tiltSize : (Exponent.Upper - Exponent.Lower) / 2) + OwnArgumentErrors[Count];
    }

    /// <summary>A lower bound on the goal itself, from one on this sum. NaN becomes the bound that proves nothing.</summary>
    public double GoalBound(double bound)
    {
        if (!(Math.Abs(bound) <= Rounding.WidestRadius))
        {
            return double.NegativeInfinity;
        }

        return IsRadial ? (bound * (-Exponent).Exp()).Lower : bound;
    }

    /// <summary>Turns a term's reach over the box, without the scale, into its reach over the region, with its errors.</summary>
    private void SetReach(int term, bool mayNarrow)
    {
        double reach = OwnReaches[term];
        if (mayNarrow && !Region.FillsBox)
        {
            // The slack is paid once for the term itself, and once for the coefficients that stand for it in the matrix.
            WriteSlopes(term, _slopes);
            double overBox = BoxReach.Of(_slopes, Region.Radius);
            OwnArgumentErrors[term] += 2 * Math.Abs(Scale) * /* term: ridge-slack */ Region.Slack(_slopes, overBox);
            reach = Region.Reach(_slopes, overBox);
        }

        OwnReaches[term] = (Math.Abs(Scale) * reach) + OwnArgumentErrors[term];
    }

    /// <summary>Sets Q's coefficients, sizes and error over an aligned region, and returns its least value.</summary>
    private double SetSeparableExponent()
    {
        double least = 0;
        (_tiltSize, _squareSize) = (0, 0);
        for (int j = 0; j < Pivot.Length; j++)
        {
            OwnTilts[j] = Scale * ((Region.Centre[j] - Pivot[j]) * Region.Radius[j]);
            OwnSquares[j] = Kernel.Gamma * (Region.Radius[j] * Region.Radius[j]);
            least += Separable.Least(OwnTilts[j], OwnSquares[j]);
            _tiltSize += Math.Abs(OwnTilts[j]);
            _squareSize += OwnSquares[j];
        }

        OwnArgumentErrors[Count] = (Pad * (_tiltSize + _squareSize)) + (Rounding.Tiny * (1 + Scale));
        return least;
    }

    /// <summary>The same where the region is not aligned, and its squared offset lies between zero and its largest.</summary>
    private double SetSharedExponent()
    {
        Region.Centre.CopyTo(_slopes);
        Spans.AddMultiple(-1, Pivot, _slopes);
        Region.SlopesInNoise(_slopes, OwnTilts);
        Array.Clear(OwnSquares);
        (_tiltSize, _squareSize) = (0, Kernel.Gamma * Region.LargestSquare);
        foreach (ref double tilt in OwnTilts.AsSpan())
        {
            _tiltSize += Math.Abs(tilt *= Scale);
        }

        // The region's errors move the linear part, and the square by at most twice their product with the radii.
        double ofErrors = Region.Slack(_slopes, BoxReach.Of(_slopes, Region.Radius)) + (2 * BoxReach.Of(Region.Radius, Region.Errors)),
            sizes = _tiltSize + _squareSize + (Kernel.Gamma * Spans.Dot(Region.Radius, Region.Radius));
        OwnArgumentErrors[Count] = /* term: shared-exponent */ (2 * Scale * ofErrors) + (Pad * sizes) + (Rounding.Tiny * (1 + Scale));
        return -_tiltSize;
    }

    private double ArgumentError(int term, in RoundingTerms rounding) =>
        rounding.Absolute
        + (
            IsRadial
                ? rounding.Relative * Math.Abs(Kernel.Gamma * (_distances[term] + (2 * OwnReaches[term]) + rounding.SquaredRadius))
                : 0
        );

    /// <summary>
    /// About the most that Predict can compute for any kernel in the box, to rule out its overflow. Other pairs' kernels
    /// count too: unrolled code multiplies them by zero, which gives NaN if one is infinite.
    /// </summary>
    private double LargestKernel(in RoundingTerms rounding)
    {
        double size = Region.Size();
        double largest = (Math.Abs(Kernel.Gamma) * (_scale.LargestNorm * size)) + Math.Abs(Kernel.Coef0);
        return Curve.Size(Curve.At(Vector256.Create((IsRadial ? 0 : largest) + rounding.Absolute)).Value)[0];
    }
}
