using System.Runtime.Intrinsics;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// A goal over a region, as a sum of ridges: terms that each depend on one linear function of the features. With
/// <c>x = c + r e</c> and the noise <c>e</c> in the unit cube, its exact value and Predict's, times a positive factor, are at least
/// <c>sum_i w_i curve(z_i + t_i + error_i) + bias * exp(Q)</c>, where <c>t_i = scale (s_i - pivot).(r e)</c> and
/// <c>Q = sum_j tilt_j e_j + square_j e_j^2</c>. The factor is <c>exp(Q)</c>, which all RBF terms share; other kernels have
/// no pivot and no Q. See docs/derivations.md, "Refinement".
/// </summary>
/// <remarks>
/// Where the region is not aligned its offset takes the place of <c>r e</c>. The spans over the terms go on for a whole vector past
/// the last one.
/// </remarks>
internal abstract class RidgeSum(PreparedModel model)
{
    public Curve Curve { get; } = new(model.Header.Kernel);

    public FeatureRegion Region { get; protected set; } = new Box(0);

    public int SymbolCount => OwnTilts.Length;

    public bool IsRadial => Curve.IsRadial;

    public double Scale => Curve.Scale;

    public SupportVectors Vectors => model.Dual!.Vectors;

    /// <summary>The number of support vectors.</summary>
    public int Count { get; protected set; }

    /// <summary>The number of terms. An RBF goal has one more than support vectors: <c>bias * exp(Q)</c>.</summary>
    public int Terms => IsRadial ? Count + 1 : Count;

    /// <summary>Each support vector's row in the model.</summary>
    public ReadOnlySpan<int> Rows => OwnRows.AsSpan(0, Count);

    public ReadOnlySpan<double> Weights => OwnWeights;

    /// <summary>Each term's <c>z</c>: the argument of its curve at the box's centre.</summary>
    public ReadOnlySpan<double> Arguments => OwnArguments;

    /// <summary>The most that each <c>t + error</c> can be, either way.</summary>
    public ReadOnlySpan<double> Reaches => OwnReaches;

    /// <summary>The most that each <c>error</c> can be. It stands for rounding, in Predict and in the linear part here.</summary>
    public ReadOnlySpan<double> ArgumentErrors => OwnArgumentErrors;

    /// <summary>The point from which an RBF goal's support vectors are measured. It is the origin for other kernels.</summary>
    public ReadOnlySpan<double> Pivot => OwnPivot;

    /// <summary>Q's linear coefficients.</summary>
    public ReadOnlySpan<double> Tilts => OwnTilts;

    /// <summary>Q's quadratic coefficients.</summary>
    public ReadOnlySpan<double> Squares => OwnSquares;

    /// <summary>
    /// Whether the bias term's <c>t</c> is the linear <c>tilt.e</c>. Otherwise it is <c>Q - z</c>, and only a line may go under it.
    /// </summary>
    public bool BiasIsRidge { get; protected set; }

    /// <summary>
    /// Whether the bias term's <c>t</c> holds the squared offset of a region that is not aligned, which is not separable in the noise.
    /// </summary>
    public bool HasSharedSquare => IsRadial && !BiasIsRidge && !Region.IsAligned;

    /// <summary>What is added to the terms: the bias, if it is not one of them, less what underflow can lose.</summary>
    public double Constant { get; protected set; }

    protected int[] OwnRows { get; } = new int[Room(model)];

    protected double[] OwnWeights { get; } = new double[Room(model)];

    protected double[] OwnArguments { get; } = new double[Room(model)];

    protected double[] OwnReaches { get; } = new double[Room(model)];

    protected double[] OwnArgumentErrors { get; } = new double[Room(model)];

    protected double[] OwnPivot { get; } = new double[model.Header.FeatureCount];

    protected double[] OwnTilts { get; } = new double[FeatureRegion.SymbolCount(model.Header)];

    protected double[] OwnSquares { get; } = new double[FeatureRegion.SymbolCount(model.Header)];

    /// <summary>
    /// Writes <c>sum_i slope_i t_i</c> as <c>constant + sum_j linear_j e_j + quadratic_j e_j^2</c>, and returns the constant.
    /// </summary>
    /// <param name="pass">The caller's loops over the support vectors.</param>
    /// <param name="slopes">One for each term.</param>
    /// <param name="room">Scratch, with a place for each feature.</param>
    /// <param name="linear">Receives one for each symbol.</param>
    /// <param name="quadratic">
    /// Likewise. Where the region is not aligned they are zero, and the squared offset stands for them.
    /// </param>
    public double Expand(RowPass pass, ReadOnlySpan<double> slopes, Span<double> room, Span<double> linear, Span<double> quadratic)
    {
        pass.Combine(Rows, slopes, room);
        double total = 0,
            biasSlope = IsRadial ? slopes[Count] : 0,
            squareSlope = BiasIsRidge ? 0 : biasSlope,
            scale = Scale;
        foreach (double slope in slopes[..Count])
        {
            total += slope;
        }

        Spans.AddMultiple(-total, Pivot, room);
        Region.SlopesInNoise(room, linear);
        ReadOnlySpan<double> tilts = Tilts,
            squares = Squares;
        for (int j = 0; j < linear.Length; j++)
        {
            linear[j] = (scale * linear[j]) + (biasSlope * tilts[j]);
            quadratic[j] = squareSlope * squares[j];
        }

        return IsRadial ? -squareSlope * Arguments[Count] : 0;
    }

    /// <summary>Where the region is not aligned, Q's quadratic part is this times the squared offset.</summary>
    public double Gamma => 0.5 * Scale;

    /// <summary>Writes a term's slope in each feature, over <see cref="Scale"/>: its support vector, less the pivot.</summary>
    public void WriteSlopes(int term, Span<double> slopes)
    {
        Vectors.Matrix.CopyRow(Rows[term], slopes);
        Spans.AddMultiple(-1, Pivot, slopes);
    }

    private static int Room(PreparedModel model) => KernelScale.LongestGoal(model) + 1 + Vector256<double>.Count;
}
