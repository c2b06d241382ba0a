using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>The regions as the command line states them, before the model and the data are known.</summary>
/// <param name="Radii">The L-infinity radii, in rising order, or none.</param>
/// <param name="FeatureRadii">A list or a file with a radius for each column, which <paramref name="Radii"/> multiply.</param>
/// <param name="Frame">The thickness of an image's frame.</param>
/// <param name="File">A file with a box for each sample.</param>
/// <param name="Image">The size of the images.</param>
/// <param name="Clip">The values that a column can take.</param>
internal sealed record RegionRequest(
    double[] Radii,
    string? FeatureRadii,
    int? Frame,
    string? File,
    ImageShape? Image,
    ClipRange? Clip
)
{
    public Region[] Plan(ModelSource model, SampleSource data, Terminal terminal)
    {
        if ((Image ?? (Frame is null ? null : data.Image)) is ImageShape stated && stated.Pixels != data.ColumnCount)
        {
            throw new UsageException(
                $"an image of {stated} has {Show.Count(stated.Pixels, "pixel")}, "
                    + $"but the model has {Show.Count(data.ColumnCount, "feature")}{model.WidthAdvice(stated.Pixels)}"
            );
        }

        data.PrepareRegions(Clip, File);
        if (File is not null)
        {
            return [Clipped($"each sample anywhere in its box from {File}", null)];
        }

        if (Frame is int thickness)
        {
            (int height, int width) = Image
                ?? data.Image
                ?? throw new UsageException("--frame needs the size of the images, such as --image 28x28");
            var frame = Perturbation.Frame(thickness, height, width);
            return
            [
                new(
                    $"a frame {Show.Count(thickness, "pixel")} thick anywhere in {Clip ?? ClipRange.Unit}",
                    ClipRange.Apply(Clip, frame)
                ),
            ];
        }

        if (FeatureRadii is null)
        {
            return Array.ConvertAll(Radii, radius =>
                Clipped($"each feature within {Show.Number(radius)} of its value", Perturbation.LInf(radius), radius)
            );
        }

        var own = Perturbation.LInf(Regions.FeatureRadii.Read(FeatureRadii, model, terminal));
        return Radii.Length == 0
            ? [Clipped("each feature within its own radius", own)]
            : Array.ConvertAll(Radii, factor =>
                Clipped($"each feature within {Show.Number(factor)} times its own radius", own.WithRadius(factor), factor)
            );
    }

    /// <summary>What all the regions of a sweep have in common.</summary>
    public string DescribeSweep() =>
        WithClip(
            FeatureRadii is null ? "each feature within the radius of its value" : "each feature within a multiple of its own radius"
        );

    private Region Clipped(string description, Perturbation? perturbation, double? radius = null) =>
        new(WithClip(description), perturbation is Perturbation unclipped ? ClipRange.Apply(Clip, unclipped) : null, radius);

    private string WithClip(string description) => Clip is null ? description : $"{description}, clipped to {Clip}";
}
