using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>The regions as the command line states them, before the model and the data are known.</summary>
internal sealed record RegionRequest
{
    // A description names so many columns' tolerances, and counts the rest.
    private const int MostNamed = 12;

    /// <summary>The L-infinity radii, in rising order, or none. Either all are percentages, or none is.</summary>
    public StatedRadius[] Radii { get; init; } = [];

    /// <summary>The value of <c>--units</c>, if it is given.</summary>
    public Units? Units { get; init; }

    /// <summary>A list or a file with radii for the columns, which <see cref="Radii"/> multiply.</summary>
    public string? FeatureRadii { get; init; }

    /// <summary>The thickness of an image's frame.</summary>
    public int? Frame { get; init; }

    /// <summary>A file with a box for each sample.</summary>
    public string? File { get; init; }

    public ImageShape? Image { get; init; }

    public ClipRange? Clip { get; init; }

    /// <summary>The names of the columns and groups that may take any category.</summary>
    public string[] Free { get; init; } = [];

    /// <summary>The entries that declare groups of indicators.</summary>
    public string[] OneHot { get; init; } = [];

    /// <summary>One region, or one for each radius of a sweep.</summary>
    public StatedRegion[] Plan(ModelSource model, SampleSource data, Terminal terminal)
    {
        if ((Image ?? (Frame is null ? null : data.Image)) is ImageShape stated && stated.Pixels != data.ColumnCount)
        {
            throw new UsageException(
                $"an image of {stated} has {Show.Count(stated.Pixels, "pixel")}, "
                    + $"but the model has {Show.Count(data.ColumnCount, "feature")}{model.WidthAdvice(stated.Pixels)}"
            );
        }

        var choices = ColumnChoices.Resolve(Free, OneHot, model.Description, terminal);
        Perturbation Complete(Perturbation numbers) => choices.AddTo(ClipRange.Apply(Clip, numbers), model.Verifier);
        data.PrepareRegions(Clip, choices.Groups, File, Complete);
        StatedRegion[] regions =
            File is not null ? [new($"each sample anywhere in its box from {File}", null)]
            : Frame is int thickness ? [PlanFrame(thickness, data)]
            : FeatureRadii is not null ? PlanOwnRadii(model, choices, terminal)
            : Radii.Length > 0 ? PlanSharedRadius(model.Description, choices, data, terminal)
            : [new("", Perturbation.LInf(0))];
        return Array.ConvertAll(regions, region =>
            region with
            {
                Description = Describe(region.Description, choices),
                SweepDescription = Describe(region.SweepDescription, choices),
                Perturbation = region.Perturbation is Perturbation numbers ? Complete(numbers) : null,
                HasRadii = File is null && Frame is null,
                Choices = choices,
            }
        );
    }

    private static string DescribeNamed(StatedRadius[] tolerances, ModelDescription description, int numeric)
    {
        int[] named = [.. Enumerable.Range(0, tolerances.Length).Where(column => tolerances[column].Size > 0)];
        List<string> parts =
        [
            .. named.Take(MostNamed).Select(column => $"{description.NameOf(column)} within {tolerances[column]}"),
        ];
        if (named.Length > MostNamed)
        {
            parts.Add($"{named.Length - MostNamed} more within their own radii");
        }

        if (named.Count(column => description.Moves(column, 0)) < numeric)
        {
            parts.Add(named.Length == 0 ? "every number fixed" : "the other numbers fixed");
        }

        return string.Join(", ", parts);
    }

    private static int[] Moving(ModelDescription description, ColumnChoices choices) =>
        [.. new NumberColumns(description).Numeric.Except(choices.Groups.SelectMany(group => group.Columns))];

    private static string Each(ModelDescription description, int[] moving) =>
        moving.Length == description.ColumnCount ? "each feature" : "each number";

    private StatedRegion PlanFrame(int thickness, SampleSource data)
    {
        (int height, int width) = Image
            ?? data.Image
            ?? throw new UsageException("--frame needs the size of the images, such as --image 28x28");
        return new(
            $"a frame {Show.Count(thickness, "pixel")} thick anywhere in {Clip ?? ClipRange.Unit}",
            Perturbation.Frame(thickness, height, width)
        );
    }

    private StatedRegion[] PlanSharedRadius(ModelDescription description, ColumnChoices choices, SampleSource data, Terminal terminal)
    {
        int[] moving = Moving(description, choices);
        StatedRadius largest = Radii[^1];
        if (largest.Units == Regions.Units.Scaled)
        {
            UnitsCheck.WarnOfMissingScalers(moving, description, terminal);
        }
        else if (
            largest.Units == Regions.Units.Raw
            && Units is null
            && Clip is not { IsBounded: true }
            && (Image ?? data.Image) is null
        )
        {
            // Columns with one range, as pixels have, are in one unit however much their spreads differ.
            UnitsCheck.WarnOfRawRadius(largest.Size, moving, description, terminal);
        }

        if (moving.Length == 0)
        {
            terminal.Warn("the model has no number that a radius could move; --free lets a category change");
        }

        string each = Each(description, moving);
        string sweep = largest.Units == Regions.Units.Scaled ? "the radius, in scaled units," : "the radius";
        return Array.ConvertAll(Radii, radius =>
            new StatedRegion($"{each} within {radius} of its value", radius.ToPerturbation(), radius.Size)
            {
                Units = radius.Units,
                SweepDescription = $"{each} within {sweep} of its value",
            }
        );
    }

    private StatedRegion[] PlanOwnRadii(ModelSource model, ColumnChoices choices, Terminal terminal)
    {
        ModelDescription description = model.Description;
        var list = new FeatureRadii(model, Units ?? Regions.Units.Raw, choices, terminal);
        StatedRadius[] own = list.Read(FeatureRadii!);
        int[] moving = Moving(description, choices);
        int[] scaled = Array.FindAll(moving, column => own[column] is { Units: Regions.Units.Scaled, Size: > 0 });
        UnitsCheck.WarnOfMissingScalers(scaled, description, terminal);

        string Words(string? factor) =>
            list.IsByName
                ? DescribeNamed(own, description, moving.Length) + (factor is null ? "" : $", at {factor} those radii")
                : $"{Each(description, moving)} within {(factor is null ? "" : factor + " ")}its own radius"
                    + (Units == Regions.Units.Scaled ? " in scaled units" : "");
        ColumnRadius[] radii = Array.ConvertAll(own, tolerance => tolerance.ToRadius());
        StatedRegion Times(double? factor) =>
            new(Words(factor is double by ? Show.Number(by) + " times" : null), Perturbation.ByPosition(radii, factor ?? 1), factor)
            {
                Units = Regions.Units.Multiples,
                SweepDescription = Words("a multiple of"),
                ColumnTolerances = own,
            };
        return Radii.Length == 0 ? [Times(null)] : Array.ConvertAll(Radii, factor => Times(factor.Size));
    }

    // A frame's own description has the clip range.
    private string Describe(string numbers, ColumnChoices choices)
    {
        string clipped = Clip is null || Frame is not null ? numbers : $"{numbers}, clipped to {Clip}";
        IEnumerable<string> phrases =
            numbers.Length == 0 ? [choices.Phrases.First(), "all else fixed"] : choices.Phrases.Prepend(clipped);
        return string.Join(", and ", phrases);
    }
}
