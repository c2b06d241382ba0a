using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>Writes a margin as a <see cref="RidgeSum"/>, with its rounding terms. Only a proof holds one.</summary>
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

    /// <inheritdoc cref="Tolerance.Pad"/>
    public double Pad => _scale.OfValue + (Box.Zonotope?.OfSums ?? 0);

    /// <summary>The range of Q.</summary>
    private Interval Exponent { get; set; }

    // What the sum of the lines can lose on its way from the features to a zonotope's noise.
    private double Underflow => Box.Zonotope is null ? 0 : Zonotope.Underflow * (1 + Math.Abs(Scale));

    private Kernel Kernel => _model.Header.Kernel;

    /// <summary>Takes a margin. For an RBF model, nothing is proved until <see cref="SetPivot"/> follows.</summary>
    public void Set(Margin margin, Box box)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(box.Widths.Length, SymbolCount);
        (Box, Count) = (box, 0);
        double plusBias = Append(margin.Plus, 1),
            minusBias = Append(margin.Minus, -1),
            weight = 0;
        (_needsPivot, BiasIsRidge) = (IsRadial, false);
        Tolerance tolerance = new(_scale, box.Centre, box.Radius);
        Pass.SetBox(box.Centre, box.Radius);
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
            OwnArgumentErrors[i] = ArgumentError(i, tolerance);
            OwnArguments[i] = Curve.Argument(_distances[i]);
            SetReach(i, mayNarrow: !IsRadial);
        }

        // Predict adds up terms that it rounds, or flushes to zero; the bias pays for what is not relative to a term.
        double bias =
            plusBias
            - minusBias
            - (Pad * (Math.Abs(plusBias) + Math.Abs(minusBias)))
            - (2 * (tolerance.Floor + (weight * Rounding.Tiny) + Underflow));
        bias = (weight + 1) * LargestKernel(tolerance) <= Rounding.WidestRadius ? bias : double.NaN;
        (OwnWeights[Count], Constant, Exponent) = IsRadial ? (bias, double.NaN, Interval.Everything) : (0.0, bias, default);
    }

    /// <summary>Measures an RBF margin's terms from a point, which may be any. A margin takes one pivot.</summary>
    public void SetPivot(ReadOnlySpan<double> pivot)
    {
        if (!_needsPivot)
        {
            throw new InvalidOperationException("This margin takes no further pivot.");
        }

        _needsPivot = false;
        pivot[..OwnPivot.Length].CopyTo(OwnPivot);
        Tolerance tolerance = new(_scale, Pivot, Box.Radius);
        Pass.SetBox(Pivot, Box.Radius);
        Pass.Offsets(Rows, _distances, OwnReaches, _spare);
        for (int i = 0; i < Count; i++)
        {
            OwnArgumentErrors[i] += ArgumentError(i, tolerance);
            SetReach(i, mayNarrow: true);
        }

        double least = Box.Zonotope is { } zonotope ? SetSharedExponent(zonotope) : SetSeparableExponent();
        Constant = -tolerance.Floor - Underflow;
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

    /// <summary>A lower bound on the margin itself, from one on this sum. NaN becomes the bound that proves nothing.</summary>
    public double MarginBound(double bound)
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
        if (mayNarrow && Box.Zonotope is { } zonotope)
        {
            // The slack is paid once for the term itself, and once for the coefficients that stand for it in the matrix.
            WriteSlopes(term, _slopes);
            double overBox = Box.Reach(_slopes, Box.Radius);
            OwnArgumentErrors[term] += 2 * Math.Abs(Scale) * zonotope.Slack(_slopes, overBox);
            reach = zonotope.Reach(_slopes, overBox);
        }

        OwnReaches[term] = (Math.Abs(Scale) * reach) + OwnArgumentErrors[term];
    }

    /// <summary>Sets Q's coefficients, sizes and error over a box, and returns its least value.</summary>
    private double SetSeparableExponent()
    {
        double least = 0;
        (_tiltSize, _squareSize) = (0, 0);
        for (int j = 0; j < Pivot.Length; j++)
        {
            OwnTilts[j] = Scale * ((Box.Centre[j] - Pivot[j]) * Box.Radius[j]);
            OwnSquares[j] = Kernel.Gamma * (Box.Radius[j] * Box.Radius[j]);
            least += Separable.Least(OwnTilts[j], OwnSquares[j]);
            _tiltSize += Math.Abs(OwnTilts[j]);
            _squareSize += OwnSquares[j];
        }

        OwnArgumentErrors[Count] = (Pad * (_tiltSize + _squareSize)) + (Rounding.Tiny * (1 + Scale));
        return least;
    }

    /// <summary>The same over a zonotope, whose squared offset lies between zero and its largest.</summary>
    private double SetSharedExponent(Zonotope zonotope)
    {
        Box.Centre.CopyTo(_slopes);
        Spans.AddMultiple(-1, Pivot, _slopes);
        Box.SlopesInNoise(_slopes, OwnTilts);
        Array.Clear(OwnSquares);
        (_tiltSize, _squareSize) = (0, Kernel.Gamma * zonotope.LargestSquare);
        foreach (ref double tilt in OwnTilts.AsSpan())
        {
            _tiltSize += Math.Abs(tilt *= Scale);
        }

        // The zonotope's errors move the linear part, and the square by at most twice their product with the radii.
        double ofErrors = zonotope.Slack(_slopes, Box.Reach(_slopes, Box.Radius)) + (2 * Box.Reach(Box.Radius, zonotope.Errors)),
            sizes = _tiltSize + _squareSize + (Kernel.Gamma * zonotope.SquaredRadius);
        OwnArgumentErrors[Count] = (2 * Scale * ofErrors) + (Pad * sizes) + (Rounding.Tiny * (1 + Scale));
        return -_tiltSize;
    }

    private double ArgumentError(int term, in Tolerance tolerance) =>
        tolerance.Absolute
        + (
            IsRadial
                ? tolerance.Relative * Math.Abs(Kernel.Gamma * (_distances[term] + (2 * OwnReaches[term]) + tolerance.SquaredRadius))
                : 0
        );

    /// <summary>
    /// About the most that Predict can compute for any kernel in the box, to rule out its overflow. Other pairs' kernels
    /// count too: unrolled code multiplies them by zero, which gives NaN if one is infinite.
    /// </summary>
    private double LargestKernel(in Tolerance tolerance)
    {
        double size = Box.Size<PortableLanes<double>>();
        double largest = (Math.Abs(Kernel.Gamma) * (_scale.LargestNorm * size)) + Math.Abs(Kernel.Coef0);
        return Curve.Size(Curve.At(Vector256.Create((IsRadial ? 0 : largest) + tolerance.Absolute)).Value)[0];
    }

    private double Append(int score, double sign)
    {
        if (score < 0)
        {
            return 0;
        }

        SparseMatrix coefficients = _model.Dual!.Coefficients;
        coefficients.ColumnsOf(score).CopyTo(OwnRows.AsSpan(Count));
        foreach (double coefficient in coefficients.ValuesOf(score))
        {
            OwnWeights[Count++] = sign * coefficient;
        }

        return _model.Dual.Biases[score];
    }
}
