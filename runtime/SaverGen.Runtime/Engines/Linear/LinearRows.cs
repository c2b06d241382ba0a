using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>What all threads share of a linear model: its rounding terms, and its rows of weights laid out for vector loops.</summary>
internal sealed class LinearRows
{
    // Dense rows are padded with zeros to whole vectors of the widest kind.
    private const int Padding = 8;

    private readonly Aligned<double> _dense;

    public LinearRows(PreparedModel model)
    {
        (Model, Linear, Margins, Rounding) = (model, model.Linear!, new(model.Header), new(model.Linear!));
        Stride = Linear.Rows is DenseWeightRows ? (Linear.FeatureCount + Padding - 1) & -Padding : 0;
        _dense = new(checked(Linear.Biases.Length * Stride));
        for (int score = 0; Stride > 0 && score < Linear.Biases.Length; score++)
        {
            Linear.Row(score).Weights.CopyTo(_dense.Span[(score * Stride)..]);
        }
    }

    public PreparedModel Model { get; }

    public LinearWeights Linear { get; }

    public Margins Margins { get; }

    public LinearRounding Rounding { get; }

    /// <summary>The length of a padded row, or zero if the rows are sparse.</summary>
    public int Stride { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Padded(int score) => _dense.Span.Slice(score * Stride, Stride);
}
