namespace SaverGen.Compiled;

/// <summary>A model as straight-line code. Its inputs are in the support vectors' units.</summary>
public interface IUnrolledModel : IModelShape
{
    /// <summary>Writes each score at the point <paramref name="x"/>.</summary>
    void Scores(ReadOnlySpan<double> x, Span<double> scores);
}

/// <summary>A linear model as straight-line code.</summary>
public interface IUnrolledLinearModel : IUnrolledModel
{
    /// <summary>Writes, for each pair of labels, how far its margin moves when feature j moves by up to <c>r[j]</c>.</summary>
    void Spreads(ReadOnlySpan<double> r, Span<double> spreads);
}

/// <summary>A kernel model as straight-line code.</summary>
public interface IUnrolledKernelModel : IUnrolledModel
{
    /// <summary>Writes each pair's interval bound over the box with centre <paramref name="c"/> and radii <paramref name="r"/>.</summary>
    void IntervalBounds(ReadOnlySpan<double> c, ReadOnlySpan<double> r, in Tolerance tolerance, Span<Interval> bounds);

    /// <summary>Writes each pair's reduced affine bound over the same box.</summary>
    void AffineBounds(ReadOnlySpan<double> c, ReadOnlySpan<double> r, in Tolerance tolerance, Span<Interval> bounds);
}
