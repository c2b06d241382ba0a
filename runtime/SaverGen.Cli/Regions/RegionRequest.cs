using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Regions;

/// <summary>The regions as the command line states them, before the model and the data are known.</summary>
internal sealed record RegionRequest
{
    // A description names so many columns' tolerances, and counts the rest.
    private const int MostNamed = 12;

    /// <summary>The L-infinity radii, in rising order, or none. Either all are percentages, or none is.</summary>
    public Tolerance[] Radii { get; init; } = [];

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
    public Region[] Plan(ModelSource model, SampleSource data, Terminal terminal)
    {
        if ((Image ?? (Frame is null ? null : data.Image)) is ImageShape stated && stated.Pixels != data.ColumnCount)
        {
            throw new UsageException(
                $"an image of {stated} has {Show.Count(stated.Pixels, "pixel")}, "
                    + $"but the model has {Show.Count(data.ColumnCount, "feature")}{model.WidthAdvice(stated.Pixels)}"
            );
        }

        var choices = ColumnChoices.Resolve(Free, OneHot, model.Header, terminal);
        Perturbation Complete(Perturbation numbers) => choices.AddTo(ClipRange.Apply(Clip, numbers), model.Verifier);
        data.PrepareRegions(Clip, choices.Groups, File, Complete);
        Region[] regions =
            File is not null ? [new($"each sample anywhere in its box from {File}", null)]
            : Frame is int thickness ? [PlanFrame(thickness, data)]
            : FeatureRadii is not null ? PlanOwnRadii(model, choices, terminal)
            : Radii.Length > 0 ? PlanSharedRadius(model.Header, choices, data, terminal)
            : [new("", Perturbation.LInf(0))];
        return Array.ConvertAll(regions, region =>
            region with
            {
                Description = Describe(region.Description, choices),
                SweepDescription = Describe(region.SweepDescription, choices),
                Perturbation = region.Perturbation is Perturbation numbers ? Complete(numbers) : null,
                Choices = choices,
            }
        );
    }

    private static string DescribeNamed(Tolerance[] tolerances, ModelHeader header, int numeric)
    {
        int[] named = [.. Enumerable.Range(0, tolerances.Length).Where(column => tolerances[column].Size > 0)];
        List<string> parts =
        [
            .. named.Take(MostNamed).Select(column => $"{ColumnName.Of(header, column)} within {tolerances[column]}"),
        ];
        if (named.Length > MostNamed)
        {
            parts.Add($"{named.Length - MostNamed} more within their own radii");
        }

        if (named.Count(column => header.Map.Moves(column, 0)) < numeric)
        {
            parts.Add(named.Length == 0 ? "every number fixed" : "the other numbers fixed");
        }

        return string.Join(", ", parts);
    }

    private static int[] Moving(ModelHeader header, ColumnChoices choices) =>
        [.. new NumberColumns(header).Numeric.Except(choices.Groups.SelectMany(group => group.Columns))];

    private static string Each(ModelHeader header, int[] moving) =>
        moving.Length == header.ColumnCount ? "each feature" : "each number";

    private Region PlanFrame(int thickness, SampleSource data)
    {
        (int height, int width) = Image
            ?? data.Image
            ?? throw new UsageException("--frame needs the size of the images, such as --image 28x28");
        return new(
            $"a frame {Show.Count(thickness, "pixel")} thick anywhere in {Clip ?? ClipRange.Unit}",
            Perturbation.Frame(thickness, height, width)
        );
    }

    private Region[] PlanSharedRadius(ModelHeader header, ColumnChoices choices, SampleSource data, Terminal terminal)
    {
        int[] moving = Moving(header, choices);
        Tolerance largest = Radii[^1];
        if (largest.Units == Regions.Units.Scaled)
        {
            UnitsCheck.WarnOfMissingScalers(moving, header, terminal);
        }
        else if (
            largest.Units == Regions.Units.Raw
            && Units is null
            && Clip is not { IsBounded: true }
            && (Image ?? data.Image) is null
        )
        {
            // Columns with one range, as pixels have, are in one unit however much their spreads differ.
            UnitsCheck.WarnOfRawRadius(largest.Size, moving, header, terminal);
        }

        if (moving.Length == 0)
        {
            terminal.Warn("the model has no number that a radius could move; --free lets a category change");
        }

        string each = Each(header, moving);
        string sweep = largest.Units == Regions.Units.Scaled ? "the radius, in scaled units," : "the radius";
        return Array.ConvertAll(Radii, radius =>
            new Region($"{each} within {radius} of its value", radius.ToPerturbation(), radius.Size)
            {
                Units = radius.Units,
                SweepDescription = $"{each} within {sweep} of its value",
            }
        );
    }

    private Region[] PlanOwnRadii(ModelSource model, ColumnChoices choices, Terminal terminal)
    {
        ModelHeader header = model.Header;
        var list = new FeatureRadii(model, Units ?? Regions.Units.Raw, choices, terminal);
        Tolerance[] own = list.Read(FeatureRadii!);
        int[] moving = Moving(header, choices);
        int[] scaled = Array.FindAll(moving, column => own[column] is { Units: Regions.Units.Scaled, Size: > 0 });
        UnitsCheck.WarnOfMissingScalers(scaled, header, terminal);

        string Words(string? factor) =>
            list.IsByName
                ? DescribeNamed(own, header, moving.Length) + (factor is null ? "" : $", at {factor} those radii")
                : $"{Each(header, moving)} within {(factor is null ? "" : factor + " ")}its own radius"
                    + (Units == Regions.Units.Scaled ? " in scaled units" : "");
        var perturbation = Perturbation.PerColumn(Array.ConvertAll(own, tolerance => tolerance.ToRadius()));
        Region Times(double? factor) =>
            new(Words(factor is double times ? Show.Number(times) + " times" : null), perturbation.WithRadius(factor ?? 1), factor)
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
