using PeterO.Numbers;

namespace SaverGen.Tests.Fixtures;

/// <summary>How a <see cref="ChoiceTrial"/>'s choices reach the features.</summary>
public enum ChoiceLayout
{
    Categories,
    Projected,
    Groups,
}

/// <summary>A <see cref="Trial"/> whose first two columns are numbers, and whose others are three free choices.</summary>
/// <param name="Trial">The model and the sample.</param>
/// <param name="Rows">The sample with each combination, listed without the product's help.</param>
/// <param name="HasGroups">Whether the choices are groups of indicators, and not categorical columns.</param>
internal sealed record ChoiceTrial(Trial Trial, double[][] Rows, bool HasGroups)
{
    private const int Features = 8;

    public Machine Machine => Trial.Machine;

    public double[] Sample => Trial.Sample;

    /// <param name="kernel">One of <see cref="Trial.Kernels"/>.</param>
    /// <param name="hazard">What makes it hard on rounding.</param>
    /// <param name="layout">How the choices reach the features.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="categories">How many each categorical column has.</param>
    /// <param name="vectors">How many support vectors there are, or 0 for a few.</param>
    public static ChoiceTrial Create(string kernel, Hazard hazard, ChoiceLayout layout, int seed, int categories = 2, int vectors = 0)
    {
        bool suits = layout == ChoiceLayout.Groups || hazard != Hazard.Scaler;
        Trial trial = Trial.Create(kernel, suits ? hazard : Hazard.None, seed, Features, vectors);
        ChoiceTrial made = layout == ChoiceLayout.Groups ? WithGroups(trial) : WithCategories(trial, layout, seed, categories);
        if (hazard != Hazard.NearZero)
        {
            return made;
        }

        // One combination lies within rounding of every boundary.
        EFloat[] scores = Oracle.Scores(made.Machine, made.Rows[seed % made.Rows.Length]);
        return made.WithBiases([.. scores.Select((score, k) => Oracle.Of(made.Machine.Biases[k]).Subtract(score).ToDouble())]);
    }

    public ChoiceTrial WithBiases(double[] biases) => this with { Trial = Trial with { Machine = Machine with { Biases = biases } } };

    public Perturbation Region(SvmVerifier verifier, double radius)
    {
        Perturbation noise = Perturbation.LInf(radius * Trial.Unit);
        return HasGroups
            ? noise.Group([2, 3, 4], free: true).Group([5], free: true, allowsNone: true).Group([7, 6], free: true)
            : noise.Free(verifier.Columns, "x", "y", "z");
    }

    /// <summary>A row, and if there is noise the corners around it, as nearly as doubles in the region allow.</summary>
    public IEnumerable<double[]> PointsAround(double[] row, double radius) =>
        radius == 0
            ? [row]
            : from first in (int[])[-1, 1]
              from second in (int[])[-1, 0, 1]
              select (double[])[Move(row[0], first * radius), Move(row[1], second * radius), .. row[2..]];

    private static ChoiceTrial WithGroups(Trial trial)
    {
        // Each indicator is scaled to about the size of its feature, which takes some rounding.
        if (trial.Machine.Scaler is { } scaler)
        {
            scaler.Subtract.AsSpan(2).Fill(0.3);
        }

        double[][] rows =
        [
            .. from a in Enumerable.Range(0, 3)
               from b in Enumerable.Range(0, 2)
               from c in Enumerable.Range(0, 2)
               select (double[])[.. trial.Sample[..2], .. Encoder.OneHot(3).Categories[a], b, c, 1 - c],
        ];
        return new(trial with { Sample = rows[trial.Random.Next(rows.Length)] }, rows, HasGroups: true);
    }

    private static ChoiceTrial WithCategories(Trial trial, ChoiceLayout layout, int seed, int count)
    {
        Encoder number = Encoder.Number([0, 1, 1, 0]);
        Encoder[] encoders =
            [number, number, Category(2) with { Unknown = Near(2) }, Category(4) with { Missing = Near(4) }, Category(6)];
        double[] sample = [.. trial.Sample[..2], seed % 3 == 1 ? -1 : 1, seed % 3 == 2 ? double.NaN : 0, 1];
        Machine machine = trial.Machine with
        {
            Encoders = encoders,
            ColumnNames = ["a", "b", "x", "y", "z"],
            Projection = layout == ChoiceLayout.Projected ? [.. Enumerable.Range(0, Features).Select(Mix)] : null,
        };
        double[][] rows = [.. from x in Cells(2) from y in Cells(3) from z in Cells(4) select (double[])[.. sample[..2], x, y, z]];
        return new(trial with { Machine = machine, Sample = sample }, rows, HasGroups: false);

        IEnumerable<double> Cells(int column) => Enumerable.Range(0, count).Select(cell => (double)cell).Union([sample[column]]);

        Encoder Category(int feature) => new([], [.. Enumerable.Range(0, count).Select(_ => Near(feature))]);

        double[] Near(int feature) =>
            [.. trial.Sample[feature..(feature + 2)].Select(at => at + (trial.Unit * (trial.Random.NextDouble() - 0.5)))];

        // Near the identity, with an offset that cancels what the other values add at the sample.
        double[] Mix(int feature)
        {
            double[] weights =
                [.. trial.Sample.Select((_, k) => k == feature ? 0 : trial.Random.Next(-1, 2) * trial.Random.NextDouble() / 3)];
            double offset = -weights.Zip(trial.Sample, (weight, at) => weight * at).Sum();
            weights[feature] = 1;
            return [.. weights, offset];
        }
    }

    private double Move(double cell, double step) =>
        Oracle
            .Of(cell)
            .Add(Oracle.Of(step * Trial.Unit), EContext.Binary64.WithRounding(step > 0 ? ERounding.Floor : ERounding.Ceiling))
            .ToDouble();
}
