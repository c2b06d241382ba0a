using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Tables;
using SaverGen.Voting;

namespace SaverGen.Refinement.Proofs;

/// <summary>
/// A margin over a box, as functions of one variable each. With <c>x = c + r e</c> and <c>e</c> in the unit cube, the
/// exact margin and Predict's, times a positive factor, are at least
/// <c>sum_i w_i curve(z_i + t_i + noise_i) + bias * exp(Q)</c>, where <c>t_i = scale (s_i - pivot).(r e)</c> and
/// <c>Q = sum_j tilt_j e_j + square_j e_j^2</c>. The factor is <c>exp(Q)</c>, which all RBF terms share; other kernels have
/// no pivot and no Q. See docs/soundness.md, "Refinement".
/// </summary>
internal sealed class RidgeSum
{
    private readonly PreparedModel _model;
    private readonly RowPass _pass;
    private readonly KernelScale _scale;
    private readonly double[] _distances;
    private readonly double[] _spare;
    private double _tiltSize;
    private double _squareSize;

    public RidgeSum(PreparedModel model, RowTable exact)
    {
        _model = model;
        _pass = exact.CreatePass();
        _scale = new KernelScale(model, exact.Precision, exact.LongestSum, exact.Cancels);
        int room = _scale.Terms + 1 + Vector256<double>.Count,
            features = model.Header.FeatureCount;
        Rows = new int[room];
        (Weights, Arguments, Reaches, Doubts) = (new double[room], new double[room], new double[room], new double[room]);
        (_distances, _spare) = (new double[room], new double[room]);
        (Pivot, Tilts, Squares) = (new double[features], new double[features], new double[features]);
        Box = new Box(features);
        Curve = new Curve(Kernel);
        IsRadial = Kernel.Kind == KernelKind.Rbf;
        Scale = IsRadial ? 2 * Kernel.Gamma : Kernel.Gamma;
    }

    public Curve Curve { get; }

    public Box Box { get; private set; }

    public bool IsRadial { get; }

    public double Scale { get; }

    public SupportVectors Vectors => _model.Dual!.Vectors;

    /// <summary>The number of support vectors.</summary>
    public int Count { get; private set; }

    /// <summary>The number of terms. An RBF margin has one more than support vectors: <c>bias * exp(Q)</c>.</summary>
    public int Terms { get; private set; }

    public int[] Rows { get; }

    public double[] Weights { get; }

    /// <summary>Each term's <c>z</c>.</summary>
    public double[] Arguments { get; }

    /// <summary>The most that each <c>t + noise</c> can be, either way.</summary>
    public double[] Reaches { get; }

    /// <summary>The most that each noise can be. It stands for rounding, in Predict and in the linear part here.</summary>
    public double[] Doubts { get; }

    public double[] Pivot { get; }

    public double[] Tilts { get; }

    public double[] Squares { get; }

    /// <summary>
    /// Whether the bias term's <c>t</c> is the linear <c>tilt.e</c>. Otherwise it is <c>Q - z</c>, and only a line may go under it.
    /// </summary>
    public bool BiasIsRidge { get; private set; }

    /// <summary>What is added to the terms: the bias, if it is not one of them, less what underflow can lose.</summary>
    public double Constant { get; private set; }

    /// <inheritdoc cref="Tolerance.Pad"/>
    public double Pad => _scale.OfValue;

    /// <summary>The range of Q.</summary>
    public Interval Exponent { get; private set; }

    private Kernel Kernel => _model.Header.Kernel;

    /// <summary>Takes a margin. For an RBF model, <see cref="SetPivot"/> must follow.</summary>
    public void Set(Margin margin, Box box)
    {
        (Box, Count) = (box, 0);
        double plusBias = Append(margin.Plus, 1),
            minusBias = Append(margin.Minus, -1),
            weight = 0;
        Terms = IsRadial ? Count + 1 : Count;
        Tolerance tolerance = new(_scale, box.Centre, box.Radius);
        _pass.SetBox(box.Centre, box.Radius);
        if (IsRadial)
        {
            _pass.Offsets(Rows.AsSpan(0, Count), _distances, Reaches, _spare);
        }
        else
        {
            _pass.Spans(Rows.AsSpan(0, Count), _distances, Reaches);
        }

        for (int i = 0; i < Count; i++)
        {
            weight += Math.Abs(Weights[i]);
            Doubts[i] = Doubt(i, tolerance);
            Arguments[i] = IsRadial ? -Kernel.Gamma * _distances[i] : (Kernel.Gamma * _distances[i]) + Kernel.Coef0;
            Reaches[i] = (Math.Abs(Scale) * Reaches[i]) + Doubts[i];
        }

        // Predict adds up terms that it rounds, or flushes to zero; the bias pays for what is not relative to a term.
        double bias =
            plusBias
            - minusBias
            - (Pad * (Math.Abs(plusBias) + Math.Abs(minusBias)))
            - (2 * (tolerance.Floor + (weight * Rounding.Tiny)));
        bias = (weight + 1) * LargestKernel(tolerance) <= Rounding.WidestRadius ? bias : double.NaN;
        (Weights[Count], Constant, Exponent) = IsRadial ? (bias, double.NaN, Interval.Everything) : (0.0, bias, default);
    }

    /// <summary>Takes <see cref="Pivot"/>, which may be any point, as it now stands. Call it once for each margin.</summary>
    public void SetPivot()
    {
        Tolerance tolerance = new(_scale, Pivot, Box.Radius);
        _pass.SetBox(Pivot, Box.Radius);
        _pass.Offsets(Rows.AsSpan(0, Count), _distances, Reaches, _spare);
        for (int i = 0; i < Count; i++)
        {
            Doubts[i] += Doubt(i, tolerance);
            Reaches[i] = (Scale * Reaches[i]) + Doubts[i];
        }

        double least = 0;
        (_tiltSize, _squareSize) = (0, 0);
        for (int j = 0; j < Pivot.Length; j++)
        {
            Tilts[j] = Scale * ((Box.Centre[j] - Pivot[j]) * Box.Radius[j]);
            Squares[j] = Kernel.Gamma * (Box.Radius[j] * Box.Radius[j]);
            least += Separable.Least(Tilts[j], Squares[j]);
            _tiltSize += Math.Abs(Tilts[j]);
            _squareSize += Squares[j];
        }

        Constant = -tolerance.Floor;
        Doubts[Count] = (Pad * (_tiltSize + _squareSize)) + (Rounding.Tiny * (1 + Scale));
        double most = _tiltSize + _squareSize;
        Exponent = Interval.Around((most + least) / 2, ((most - least) / 2) + Doubts[Count]);
        SetBiasTerm(asRidge: false);
    }

    /// <summary>
    /// A negative bias may be a ridge like the others, since <c>exp(Q)</c> is at most <c>exp(tilt.e + sum square)</c>.
    /// </summary>
    public void SetBiasTerm(bool asRidge)
    {
        BiasIsRidge = asRidge && Weights[Count] < 0;
        Arguments[Count] = BiasIsRidge ? _squareSize : (Exponent.Lower + Exponent.Upper) / 2;
        Reaches[Count] = (BiasIsRidge ? _tiltSize : (Exponent.Upper - Exponent.Lower) / 2) + Doubts[Count];
    }

    /// <summary>Writes <c>sum_i slope_i t_i</c> as <c>constant + sum_j linear_j e_j + quadratic_j e_j^2</c>, and returns the constant.</summary>
    public double Expand(RowPass? pass, ReadOnlySpan<double> slopes, Span<double> linear, Span<double> quadratic)
    {
        (pass ?? _pass).Combine(Rows.AsSpan(0, Count), slopes, linear);
        double total = 0,
            biasSlope = IsRadial ? slopes[Count] : 0,
            squareSlope = BiasIsRidge ? 0 : biasSlope,
            scale = Scale;
        foreach (double slope in slopes[..Count])
        {
            total += slope;
        }

        ReadOnlySpan<double> pivot = Pivot,
            radius = Box.Radius,
            tilts = Tilts,
            squares = Squares;
        for (int j = 0; j < linear.Length; j++)
        {
            linear[j] = (scale * ((linear[j] - (total * pivot[j])) * radius[j])) + (biasSlope * tilts[j]);
            quadratic[j] = squareSlope * squares[j];
        }

        return IsRadial ? -squareSlope * Arguments[Count] : 0;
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

    private double Doubt(int term, in Tolerance tolerance) =>
        tolerance.Absolute
        + (
            IsRadial
                ? tolerance.Relative * Math.Abs(Kernel.Gamma * (_distances[term] + (2 * Reaches[term]) + tolerance.SquaredRadius))
                : 0
        );

    /// <summary>
    /// About the most that Predict can compute for any kernel in the box, to rule out its overflow. Other pairs' kernels
    /// count too: unrolled code multiplies them by zero, which gives NaN if one is infinite.
    /// </summary>
    private double LargestKernel(in Tolerance tolerance)
    {
        double size = 0;
        for (int j = 0; j < Box.Centre.Length; j++)
        {
            size += Math.Abs(Box.Centre[j]) + Box.Radius[j];
        }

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
        coefficients.ColumnsOf(score).CopyTo(Rows.AsSpan(Count));
        foreach (double coefficient in coefficients.ValuesOf(score))
        {
            Weights[Count++] = sign * coefficient;
        }

        return _model.Dual.Biases[score];
    }
}
