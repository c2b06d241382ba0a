using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>A <see cref="Region"/> that a proof sets in three steps, since most samples are settled after the first.</summary>
internal sealed class MutableRegion(ModelHeader header) : Region(header)
{
    private readonly MutableRawBounds _inner = new(header.ColumnCount, header.Map);
    private readonly MutableRawBounds _outer = new(header.ColumnCount, header.Map);
    private readonly Box _box = Box.For(header);

    public override RawBounds Inner => _inner;

    public override RawBounds Outer => _outer;

    /// <summary>Sets <see cref="Region.Features"/>, which is all that bounds need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetFeatures(ReadOnlySpan<double> sample, in Perturbation perturbation) =>
        Features = _box.Enclose(sample, perturbation, Map);

    /// <summary>Sets <see cref="Inner"/>, for counterexamples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetInner(ReadOnlySpan<double> sample, in Perturbation perturbation) => _inner.SetInner(sample, perturbation);

    /// <summary>Sets <see cref="Outer"/>, for searching and splitting.</summary>
    public void SetOuter(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        _outer.SetOuter(sample, perturbation);
        EnclosePart();
    }

    /// <summary>Moves to the part in which one column has this range.</summary>
    public void SetRange(int column, double low, double high)
    {
        _outer.Set(column, low, high);
        EnclosePart();
    }

    private void EnclosePart()
    {
        _box.Enclose(_outer, Map);
        Features = _inner.Outline?.Within(_box) ?? _box;
    }
}
