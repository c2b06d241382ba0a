using System.Runtime.Intrinsics;

namespace SaverGen.Compiled;

/// <summary>A linear model as straight-line code, with four pairs of labels to a vector. Its inputs are already scaled.</summary>
public interface IUnrolledLinearModel : IModelShape
{
    /// <summary>Writes each pair's margin at the point <paramref name="x"/>.</summary>
    void Margins(ReadOnlySpan<double> x, Span<Vector256<double>> margins);

    /// <summary>Writes how far each pair's margin moves when feature j moves by up to <c>r[j]</c>.</summary>
    void Spreads(ReadOnlySpan<double> r, Span<Vector256<double>> spreads);
}

/// <summary>
/// A kernel model as straight-line code, with four support vectors to a group. Its inputs are already scaled. The caller
/// lends it room, uncleared: <c>k</c> has a place for each group, and <c>gradient</c> for each feature.
/// </summary>
public interface IUnrolledKernelModel : IModelShape
{
    /// <summary>The number of groups.</summary>
    int GroupCount { get; }

    /// <summary>Writes each score at the point <paramref name="x"/>.</summary>
    void Scores(ReadOnlySpan<double> x, Span<Vector256<double>> k, Span<double> scores);

    /// <summary>
    /// Writes each pair's interval bound over the box with centre <paramref name="c"/> and radii <paramref name="r"/>.
    /// </summary>
    void IntervalBounds(
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> r,
        in Tolerance tolerance,
        Span<KernelForm> k,
        Span<Interval> bounds
    );

    /// <summary>Writes each pair's reduced affine bound over the same box.</summary>
    void AffineBounds(
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> r,
        in Tolerance tolerance,
        Span<KernelForm> k,
        Span<Vector256<double>> gradient,
        Span<Interval> bounds
    );
}

/// <summary>A polynomial model, multiplied out, as straight-line code. Its inputs are already scaled.</summary>
public interface IUnrolledPolynomialModel : IModelShape
{
    /// <summary>One of the scores at a point.</summary>
    double Score(int score, ReadOnlySpan<double> point);
}
