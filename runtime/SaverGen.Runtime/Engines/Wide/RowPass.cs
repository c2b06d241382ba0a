using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

/// <summary>
/// One thread's loops over a table of support vectors. Each reads the listed rows, and writes a result for each in
/// the same order. Vectors come and go as doubles in the model's feature order, whatever the table holds.
/// </summary>
internal abstract class RowPass
{
    /// <summary>Sets <c>x</c>, for <see cref="Dots"/> and <see cref="Distances"/>.</summary>
    public abstract void SetPoint(ReadOnlySpan<double> point);

    /// <summary>Sets <c>c</c> and <c>r</c>, for <see cref="Spans"/> and <see cref="Offsets"/>.</summary>
    public abstract void SetBox(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius);

    /// <summary><c>s.x</c></summary>
    public abstract void Dots(ReadOnlySpan<int> rows, Span<double> dots);

    /// <summary><c>|s - x|^2</c></summary>
    public abstract void Distances(ReadOnlySpan<int> rows, Span<double> distances);

    /// <summary><c>s.c</c> and <c>sum_j |s_j| r_j</c></summary>
    public abstract void Spans(ReadOnlySpan<int> rows, Span<double> dots, Span<double> reaches);

    /// <summary><c>|s - c|^2</c>, <c>sum_j |s_j - c_j| r_j</c>, and the least squared distance from <c>s</c> to the box.</summary>
    public abstract void Offsets(ReadOnlySpan<int> rows, Span<double> distances, Span<double> reaches, Span<double> nearest);

    /// <summary><c>sum_i factor_i s_i</c>, without the factors that <see cref="Precision.Negligible"/> allows it to drop.</summary>
    public abstract void Combine(ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, Span<double> sum);
}
