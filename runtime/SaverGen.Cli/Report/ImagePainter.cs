using SaverGen.Cli.Data;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Results;

namespace SaverGen.Cli.Report;

/// <summary>Draws samples as images.</summary>
/// <param name="Shape">The size of an image.</param>
/// <param name="Range">The values of black and white, or null to take them from the pictures.</param>
internal sealed record ImagePainter(ImageShape Shape, ClipRange? Range)
{
    private const int SmallestGuessedSide = 8;

    /// <summary>Null unless the samples are images: by the user's word, by their file, or as a square of unnamed features.</summary>
    public static ImagePainter? For(ModelDescription model, RegionRequest request, ImageShape? inFile)
    {
        int side = (int)Math.Sqrt(model.ColumnCount);
        bool mayBeSquare =
            side >= SmallestGuessedSide
            && model.ColumnNames.All(name => name.StartsWith("pixel", StringComparison.OrdinalIgnoreCase));
        ImageShape? shape = request.Image ?? inFile ?? (mayBeSquare ? new(side, side) : null);
        return shape?.Pixels == model.ColumnCount
            ? new(shape.Value, request.Clip is { IsBounded: true } ? request.Clip : null)
            : null;
    }

    /// <summary>A picture that is white at 0 and dark blue at 1, as a data address.</summary>
    public string DrawShades(double[] shares) =>
        Png.Address(Shape, shares, share => (1 - (0.9 * share), 1 - (0.75 * share), 1 - (0.5 * share)));

    /// <summary>The sample, the counterexample and their difference, as data addresses.</summary>
    public (string Original, string Changed, string Difference) Draw(Example example)
    {
        double[] difference = [.. example.Changed.Zip(example.Original, (after, before) => after - before)];
        double largest = Math.Max(difference.Max(Math.Abs), double.Epsilon);
        (double black, double white) = Range
            ?? new(Math.Min(example.Original.Min(), example.Changed.Min()), Math.Max(example.Original.Max(), example.Changed.Max()));
        return (
            Png.Address(Shape, example.Original, Grey),
            Png.Address(Shape, example.Changed, Grey),
            Png.Address(Shape, difference, Signed)
        );

        (double, double, double) Grey(double value) =>
            ((value - black) / (white - black)) is var level ? (level, level, level) : default;

        // From white to orange for a rise and to blue for a fall, which colour-blind readers can tell apart.
        (double, double, double) Signed(double change) =>
            (Math.Abs(change) / largest) is var size && change > 0
                ? (1 - (0.05 * size), 1 - (0.33 * size), 1 - (0.58 * size))
                : (1 - (0.72 * size), 1 - (0.48 * size), 1 - (0.22 * size));
    }
}
