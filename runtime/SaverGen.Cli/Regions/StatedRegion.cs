using SaverGen.Cli.Data;

namespace SaverGen.Cli.Regions;

/// <summary>One question to ask of every sample.</summary>
/// <param name="Description">What may change, for people.</param>
/// <param name="Perturbation">The region, or null when each sample brings its own box.</param>
/// <param name="Radius">The value of <c>--linf</c> that it stands for, if any, in <see cref="Units"/>.</param>
internal sealed record StatedRegion(string Description, Perturbation? Perturbation, double? Radius = null)
{
    public Units Units { get; init; }

    /// <summary>What all the regions of its sweep have in common, for people.</summary>
    public string SweepDescription { get; init; } = Description;

    /// <summary>Each column's tolerance from <c>--feature-radii</c>, before <see cref="Radius"/> multiplies it, or null.</summary>
    public StatedRadius[]? ColumnTolerances { get; init; }

    /// <summary>False for a frame or a box, which gives each number its ends in place of a radius.</summary>
    public bool HasRadii { get; init; } = true;

    /// <summary>The free columns, and the groups of indicators.</summary>
    public ColumnChoices Choices { get; init; } = ColumnChoices.None;

    /// <summary>The radius as the user gives it, such as <c>0.5</c> or <c>2%</c>.</summary>
    public string? RadiusText => Radius is double radius ? new StatedRadius(radius, Units).Text : null;

    /// <summary>One region, or a sweep, for people.</summary>
    public static string Describe(StatedRegion[] regions) => regions.Length > 1 ? regions[0].SweepDescription : regions[0].Description;

    public Perturbation Around(Sample sample) => Perturbation ?? sample.Box;

    /// <summary>How far a numeric column may move. Null in a frame or a box, and where nothing but free columns changes.</summary>
    public StatedRadius? ToleranceOf(int column) =>
        ColumnTolerances?[column] is StatedRadius own ? own with { Size = own.Size * (Radius ?? 1) }
        : Radius is double radius ? new StatedRadius(Choices.IsIndicator(column) ? 0 : radius, Units)
        : null;
}
