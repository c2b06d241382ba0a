using SaverGen.Cli.Data;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;

namespace SaverGen.Tool.Saver;

/// <summary>The abstraction and the perturbation, as SAVer's positional arguments give them.</summary>
internal sealed record SaverAnalysis(Method Method, double Epsilon)
{
    private const double DefaultEpsilon = 0.01;

    public string? RegionFile { get; init; }

    private Border? Frame { get; init; }

    public static SaverAnalysis Parse(string[] words)
    {
        Method method = words is [string name, ..] ? Names.ToMethod(name) : Method.Hybrid;
        return words.Skip(1).ToArray() switch
        {
            [] or ["l_inf"] => new(method, DefaultEpsilon),
            ["l_inf", string epsilon] => new(method, Radius(epsilon)),
            ["frame", string epsilon, string width, string height, string across, string down] => new(method, Radius(epsilon))
            {
                Frame = new(new(Size(height), Size(width)), Size(across), Size(down)),
            },
            ["from_file", string path] => new(method, 0) { RegionFile = path },
            var other => throw new UsageException(
                "expected l_inf EPS, frame EPS WIDTH HEIGHT FRAME_W FRAME_H or from_file PATH, "
                    + $"but found {Show.Quoted(string.Join(' ', other))}"
            ),
        };
    }

    public StatedRegion Plan(SampleSource data)
    {
        data.PrepareRegions(RegionFile is null ? ClipRange.Unit : null, groups: [], RegionFile, complete: box => box);
        return RegionFile is not null ? new("from_file", Perturbation: null)
            : Frame is null ? new("l_inf", ClipRange.Apply(ClipRange.Unit, Perturbation.LInf(Epsilon)))
            : new("frame", ClipRange.Apply(ClipRange.Unit, Perturbation.LInf(Frame.Radii(data.ColumnCount, Epsilon))));
    }

    private static double Radius(string word) =>
        Numbers.TryParse(word, out double radius) && radius >= 0
            ? Math.Abs(radius)
            : throw new UsageException($"expected an epsilon that is finite and not negative, but found {Show.Quoted(word)}");

    private static int Size(string word) =>
        int.TryParse(word, out int size) && size >= 0
            ? size
            : throw new UsageException($"expected a number of pixels, but found {Show.Quoted(word)}");

    /// <summary>
    /// The outer <paramref name="Columns"/> columns at the left and right, and <paramref name="Rows"/> rows at the top and
    /// bottom.
    /// </summary>
    private sealed record Border(ImageShape Image, int Columns, int Rows)
    {
        public double[] Radii(int columnCount, double epsilon)
        {
            if (Image.Pixels != columnCount)
            {
                throw new UsageException(
                    $"an image {Image.Width} wide and {Image.Height} high has {Show.Count(Image.Pixels, "pixel")}, "
                        + $"but the model has {Show.Count(columnCount, "feature")}"
                );
            }

            double[] radii = new double[columnCount];
            for (int pixel = 0; pixel < columnCount; pixel++)
            {
                (int row, int column) = Math.DivRem(pixel, Image.Width);
                radii[pixel] =
                    row < Rows || row >= Image.Height - Rows || column < Columns || column >= Image.Width - Columns ? epsilon : 0;
            }

            return radii;
        }
    }
}
