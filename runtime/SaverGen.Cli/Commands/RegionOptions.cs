using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Commands;

/// <summary>The flags that say what may change in a sample.</summary>
internal sealed class RegionOptions
{
    private const int MostRadii = 100;

    private readonly Flag _linf = new("--linf", "D[,D...]", "Every feature may move by up to D. Several values make a sweep.");
    private readonly Flag _frame = new(
        "--frame",
        "T",
        "The outer T rows and columns of an image may take any value in the clip range, or in 0:1."
    );
    private readonly Flag _image = new("--image", "HxW", "The height and width of the images, for --frame and --report.");
    private readonly Flag _regions = new(
        "--regions",
        "FILE",
        "A line for each sample, with each feature's lower and upper bound in turn."
    );

    public Flag FeatureRadii { get; } =
        new("--feature-radii", "LIST|FILE", "A radius for each feature. Other radii are then multiples of these.");

    public Flag Clip { get; } = new("--clip", "LO:HI", "Keep every feature in this range. A sample outside it is an error.");

    public void AddTo(Command command) => command.AddAll(_linf, FeatureRadii, _frame, _image, _regions, Clip);

    public RegionRequest Read(ParseResult parse)
    {
        var request = new RegionRequest(
            ReadRadii(parse),
            FeatureRadii.Text(parse),
            (int?)_frame.Count(parse, 0),
            _regions.Text(parse),
            _image.Pair(parse, 'x', (h, w) => Flag.IsCount(h) && Flag.IsCount(w), "a height and a width, such as 28x28")
                is (double h, double w)
                ? new((int)h, (int)w)
                : null,
            ReadClip(parse)
        );
        int kinds =
            (request.Radii.Length > 0 || request.FeatureRadii is not null ? 1 : 0)
            + (request.Frame is null ? 0 : 1)
            + (request.File is null ? 0 : 1);
        return kinds == 1
            ? request
            : throw new UsageException(
                kinds == 0
                    ? "say what may change, with --linf D, --feature-radii LIST, --frame T or --regions FILE"
                    : "give one kind of region: --linf or --feature-radii, --frame, or --regions"
            );
    }

    public ClipRange? ReadClip(ParseResult parse) =>
        Clip.Pair(parse, ':', (low, high) => low <= high, "LO:HI with LO at most HI, such as 0:1") is (double low, double high)
            ? new(low, high)
            : null;

    private double[] ReadRadii(ParseResult parse)
    {
        List<double> radii = [];
        foreach (string word in _linf.Text(parse)?.Split(',') ?? [])
        {
            if (!Numbers.TryParse(word, out double radius) || radius < 0)
            {
                throw _linf.Refuse(word, "a radius that is finite and not negative");
            }

            // 0,05 would otherwise be a sweep over 0 and 5.
            if (word is ['0', >= '0' and <= '9', ..])
            {
                throw _linf.Refuse(_linf.Text(parse)!, "radii with decimal points, such as 0.05");
            }

            if (!radii.Contains(radius))
            {
                radii.Add(Math.Abs(radius));
            }
        }

        radii.Sort();
        return radii.Count <= MostRadii ? [.. radii] : throw new UsageException($"--linf: a sweep has at most {MostRadii} radii");
    }
}
