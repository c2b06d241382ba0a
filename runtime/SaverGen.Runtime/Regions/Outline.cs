namespace SaverGen.Regions;

/// <summary>
/// The part of its columns' ranges that the region around one sample takes in, for a shape that does not fill them, such as a ball.
/// Such a shape needs nothing but its <see cref="RegionShape"/> and its outline.
/// </summary>
internal abstract class Outline
{
    /// <summary>The region's features inside an enclosure of its columns' ranges, or of a part of them.</summary>
    public abstract FeatureRegion Within(FeatureRegion enclosure);

    /// <summary>Whether a row within the columns' ranges is certainly in the region.</summary>
    public abstract bool Contains(ReadOnlySpan<double> row);

    /// <summary>Moves such a row to about the nearest one in the region. Nothing rests on it.</summary>
    public abstract void Pull(Span<double> row);
}
