namespace SaverGen.Engines.Blocks;

/// <summary>A strip is the consecutive support vectors whose kernels a pass encloses before it moves on.</summary>
internal static class Strip
{
    /// <summary>
    /// This many rows' sums and enclosures, for one group of samples, leave room in the fastest cache for the samples.
    /// </summary>
    public const int Rows = 32;

    /// <summary>The order of the parts of a kernel's enclosure, and of their sums in <see cref="MarginSums"/>.</summary>
    public const int Middle = 0,
        Radius = 1,
        Value = 2,
        Error = 3,
        Slope = 4,
        Swing = 5;

    /// <summary>How many parts an enclosure has. At a point it is only an interval.</summary>
    public const int PartsAtPoint = 2,
        PartsOverBox = 6;
}
