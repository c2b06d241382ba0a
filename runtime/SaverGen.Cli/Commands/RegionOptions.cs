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

    private readonly Flag _linf = new(
        "--linf",
        "D[,D...]",
        "Every number may move by up to D, or by a share of itself, such as 2%. Several values make a sweep."
    );
    private readonly Flag _units = new(
        "--units",
        "raw|scaled",
        "With scaled, radii are in the units that each column's scaler puts out, such as standard deviations."
    );
    private readonly Flag _featureRadii = new(
        "--feature-radii",
        "LIST|FILE",
        "Radii by name, such as age=2,income=5%, or one for each feature in order. Other radii are then multiples of these."
    );
    private readonly Flag _free = new("--free", "NAME[,NAME...]", "These columns, or groups from --one-hot, may take any category.");
    private readonly Flag _oneHot = new(
        "--one-hot",
        "GROUP[,GROUP...]",
        "Indicator columns that were encoded beforehand: sex for the columns sex_*, or job=6-13 for a range of indices. "
            + "Add +none if all may be 0, as with drop_first. A group stays fixed unless it is free."
    );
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
    private readonly Flag _clip = new(
        "--clip",
        "LO:HI",
        "Keep every number in this range, such as 0:1 or 0:inf. A sample outside it is an error."
    );

    /// <summary>The flags that shape a region whose radius is still to be found.</summary>
    public Option[] Shape => [_units, _featureRadii, _free, _oneHot, _clip];

    public void AddTo(Command command) => command.AddAll([_linf, .. Shape, _frame, _image, _regions]);

    public RegionRequest Read(ParseResult parse)
    {
        RegionRequest request = ReadShape(parse, _linf) with
        {
            Frame = (int?)_frame.Count(parse, 0),
            File = _regions.Text(parse),
            Image = _image.Pair(parse, 'x', (h, w) => Flag.IsCount(h) && Flag.IsCount(w), "a height and a width, such as 28x28")
                is (double h, double w)
                ? new((int)h, (int)w)
                : null,
        };
        bool hasRadii = request.Radii.Length > 0 || request.FeatureRadii is not null;
        int kinds = (hasRadii ? 1 : 0) + (request.Frame is null ? 0 : 1) + (request.File is null ? 0 : 1);
        string? fault =
            kinds == 0 && request.Free.Length == 0
                ? "say what may change, with --linf D, --feature-radii LIST, --free NAME, --frame T or --regions FILE"
            : kinds > 1 ? "give one kind of region: --linf or --feature-radii, --frame, or --regions"
            : request.Units == Units.Scaled && !hasRadii ? "--units scaled needs a radius, from --linf or --feature-radii"
            : request is { Frame: not null, Clip.IsBounded: false }
                ? "--frame takes every value in the clip range, so both ends must be finite"
            : null;
        return fault is null ? request : throw new UsageException(fault);
    }

    /// <summary>Reads the flags of <see cref="Shape"/>, and the radii that <paramref name="radiiFlag"/> gives, if any.</summary>
    public RegionRequest ReadShape(ParseResult parse, Flag radiiFlag)
    {
        Units? units = _units.Choice(parse) switch
        {
            null => null,
            "scaled" => Units.Scaled,
            _ => Units.Raw,
        };
        var request = new RegionRequest
        {
            Radii = ReadRadii(parse, radiiFlag, units ?? Units.Raw),
            Units = units,
            FeatureRadii = _featureRadii.Text(parse),
            Clip = ReadClip(parse),
            Free = _free.List(parse, "names between commas, such as sex,race"),
            OneHot = _oneHot.List(parse, "groups between commas, such as sex,race+none,job=6-13"),
        };
        return request.Radii is not [{ Units: Units.Relative }, ..] ? request
            : request.FeatureRadii is not null
                ? throw new UsageException($"{radiiFlag.Name} multiplies the radii of --feature-radii, so it cannot be a percentage")
            : units == Units.Scaled
                ? throw new UsageException("a percentage is of each cell's own value, so it cannot go with --units scaled")
            : request;
    }

    private static StatedRadius[] ReadRadii(ParseResult parse, Flag flag, Units units)
    {
        List<StatedRadius> radii = [];
        foreach (string word in flag.Text(parse)?.Split(',') ?? [])
        {
            StatedRadius radius = StatedRadius.Parse(word, units) ?? throw flag.Refuse(word, StatedRadius.Expected);

            // 0,05 would otherwise be a sweep over 0 and 5, and 2,5% one over 2 and 5%.
            if (word is ['0', >= '0' and <= '9', ..])
            {
                throw flag.Refuse(flag.Text(parse)!, "radii with decimal points, such as 0.05");
            }

            if (radii.Count > 0 && radius.Units != radii[0].Units)
            {
                throw flag.Refuse(flag.Text(parse)!, "a % after every radius or after none, and decimal points");
            }

            if (!radii.Contains(radius))
            {
                radii.Add(radius);
            }
        }

        radii.Sort((a, b) => a.Size.CompareTo(b.Size));
        return radii.Count <= MostRadii ? [.. radii] : throw new UsageException($"{flag.Name}: a sweep has at most {MostRadii} radii");
    }

    /// <summary>A finite number, or the <paramref name="open"/> end, which is infinite; NaN for anything else.</summary>
    private static double ReadEnd(string word, double open) =>
        Numbers.TryParse(word, out double end) ? end
        : word.Trim().ToUpperInvariant() is "INF" or "+INF" or "INFINITY" or "+INFINITY" && open > 0 ? open
        : word.Trim().ToUpperInvariant() is "-INF" or "-INFINITY" && open < 0 ? open
        : double.NaN;

    private ClipRange? ReadClip(ParseResult parse) =>
        _clip.Text(parse) is not string text ? null
        : text.Split(':') is [string low, string high]
        && new ClipRange(ReadEnd(low, double.NegativeInfinity), ReadEnd(high, double.PositiveInfinity)) is var clip
        && clip.Low <= clip.High
            ? clip
        : throw _clip.Refuse(text, "LO:HI with LO at most HI, such as 0:1 or 0:inf");
}
