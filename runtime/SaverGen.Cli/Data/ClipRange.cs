using System.Runtime.CompilerServices;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>The values that a numeric column can take at all.</summary>
internal readonly record struct ClipRange(double Low, double High)
{
    public static ClipRange Unit => new(0, 1);

    public bool IsBounded => double.IsFinite(Low) && double.IsFinite(High);

    public static Perturbation Apply(ClipRange? clip, Perturbation region) =>
        clip is (double low, double high) ? region.Clip(low, high) : region;

    /// <summary>The first of the <paramref name="columns"/> whose value is out of range, or -1. A missing one is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FirstOutside(ReadOnlySpan<double> values, ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
        {
            if (values[column] < Low || values[column] > High)
            {
                return column;
            }
        }

        return -1;
    }

    public override string ToString() =>
        (double.IsFinite(Low) ? "[" + Show.Number(Low) : "(-inf") + ", " + (double.IsFinite(High) ? Show.Number(High) + "]" : "inf)");
}
