using SaverGen.Engines;
using SaverGen.Models;

namespace SaverGen.Explanation;

/// <summary>One thread's abstract feature importance, as docs/importance.md defines it.</summary>
internal sealed class Importance(Engine engine)
{
    private readonly Duels _duels = new(engine);

    /// <summary>
    /// For each column, half the range that it gives the linear part of the margin between the sample's label and its closest rival.
    /// A column that the region fixes has NaN. A group's importance is that of its first column, and its others have NaN.
    /// </summary>
    /// <exception cref="ArgumentException">The sample does not suit the model or the perturbation.</exception>
    public double[] Of(double[] sample, in Perturbation perturbation, CancellationToken cancellation = default)
    {
        ModelHeader header = engine.Model.Header;
        int label = _duels.LabelOf(sample, perturbation);
        FreeColumns free = new(header, sample, perturbation);
        FeatureSpread spread = new(header, free);
        LinearPart part = new(engine.Model, _duels.MarginOf(label, _duels.ClosestRival(sample, label)), spread, cancellation);

        double[] importance = new double[sample.Length];
        Array.Fill(importance, double.NaN);
        foreach (int column in free.Numbers)
        {
            importance[column] = OrInfinite(Math.Abs(part.SlopeOf(column)) * free.RadiusOf(column));
        }

        foreach ((FreeColumn choice, FeatureShift[] categories) in free.Choices.Zip(spread.Categories))
        {
            double[] rises = Array.ConvertAll(categories, part.RiseOver);
            importance[choice.Columns[0]] = OrInfinite(0.5 * (rises.Max() - rises.Min()));
        }

        return importance;
    }

    // A sum that overflowed must not pass for a fixed column.
    private static double OrInfinite(double importance) => double.IsNaN(importance) ? double.PositiveInfinity : importance;
}
