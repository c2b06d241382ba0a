using System.Runtime.CompilerServices;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>The values that a column can take at all.</summary>
internal readonly record struct ClipRange(double Low, double High)
{
    public static ClipRange Unit => new(0, 1);

    public static Perturbation Apply(ClipRange? clip, Perturbation region) =>
        clip is (double low, double high) ? region.Clip(low, high) : region;

    /// <summary>The first value that is out of range, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FirstOutside(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] < Low || values[i] > High)
            {
                return i;
            }
        }

        return -1;
    }

    public override string ToString() => $"[{Show.Number(Low)}, {Show.Number(High)}]";
}
