using PeterO.Numbers;
using SaverGen.Models;

namespace SaverGen.Tests.Fixtures;

/// <summary>What makes a random model hard on rounding.</summary>
public enum Hazard
{
    None,
    Unscaled,
    Cancelling,
    Underflow,
    NearZero,
    Scaler,
}

/// <summary>A seeded random model with a sample, and the regions and points to try around it.</summary>
internal sealed record Trial(Machine Machine, double[] Sample, double Unit, Random Random)
{
    public static readonly string[] Kernels = ["linear", "rbf", "poly2", "poly3", "poly4", "poly9", "sigmoid"];

    public static Trial Create(string kernelName, Hazard hazard, int seed, int features = 0, int vectors = 0, double density = 0.8)
    {
        Random random = new((seed * 1000) + (Array.IndexOf(Kernels, kernelName) * 10) + (int)hazard);
        int n = features > 0 ? features : random.Next(1, 12),
            count = vectors > 0 ? vectors : 2 * random.Next(1, 6),
            labels = random.Next(2, 5);
        DecisionRule rule = new[] { Machine.LibSvm, Machine.Saver, DecisionRule.OneVsRest }[random.Next(3)];
        double unit = hazard == Hazard.Underflow && kernelName != "rbf" ? 1e-160 : 1;
        double[] origin = Draw(n, () => hazard == Hazard.Unscaled ? Math.Pow(10, random.Next(9)) * Signed() : 0);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => origin.Select(at => at + (random.NextDouble() < density ? unit * Signed() : 0)).ToArray()),
        ];
        double[][] coefficients =
        [
            .. Enumerable
                .Range(0, rule.Scheme == Scheme.OneVsRest ? labels : labels * (labels - 1) / 2)
                .Select(_ => Draw(count, () => random.Next(4) == 0 ? 0 : 3 * Signed())),
        ];
        for (int i = 0; hazard == Hazard.Cancelling && i < count; i += 2)
        {
            double huge = Math.Pow(10, random.Next(6, 17));
            rows[i + 1] = [.. rows[i].Select(value => value * (1 + (Signed() / huge)))];
            Array.ForEach(coefficients, row => (row[i], row[i + 1]) = (row[i] * huge, -row[i] * huge));
        }

        double gamma = (0.2 + random.NextDouble()) / Math.Sqrt(n),
            dotGamma = gamma / (1 + origin.Sum(at => at * at)),
            coef0 = unit * unit * Signed();
        Kernel kernel = kernelName switch
        {
            "linear" => new Kernel(KernelKind.Linear),
            "rbf" => new Kernel(KernelKind.Rbf, hazard == Hazard.Underflow ? 1100.0 / n : gamma),
            "sigmoid" => new Kernel(KernelKind.Sigmoid, 3 * dotGamma, coef0),
            _ => new Kernel(KernelKind.Polynomial, dotGamma, coef0, kernelName[^1] - '0'),
        };
        Machine machine = new(
            kernel,
            labels,
            rows,
            coefficients,
            Draw(coefficients.Length, () => hazard == Hazard.Underflow ? 0 : Signed())
        )
        {
            Rule = rule,
        };
        double[] sample = [.. origin.Select(at => at + (unit * Signed()))];
        if (hazard == Hazard.Scaler)
        {
            Scaler scaler = new(
                Draw(n, () => 1e6 * Signed()),
                Draw(n, () => 0.3 * Math.Sign(Signed())),
                Draw(n, () => 0.2 + random.NextDouble()),
                Draw(n, Signed)
            );
            machine = machine with { Scaler = scaler };
            sample = [.. sample.Select((x, j) => ((x - scaler.Add[j]) * scaler.Divide[j] / scaler.Multiply[j]) + scaler.Subtract[j])];
        }

        return new Trial(hazard == Hazard.NearZero ? ThroughPoint(machine, sample) : machine, sample, unit, random);

        double Signed() => (2 * random.NextDouble()) - 1;
    }

    /// <summary>
    /// A model behind every kind of column: a number that two branches use, numbers that may be missing and have an indicator,
    /// categories, and an unused one. An odd seed puts the sample within rounding of the boundary.
    /// </summary>
    public static Trial Mapped(string kernelName, bool projects, int seed)
    {
        Random random = new(seed);
        double far = 1e6 * Signed();
        Encoder[] encoders =
        [
            Encoder.Number(Scale(0), Scale(1)) with { Unit = 2.5 },
            Encoder.OneHot(2) with { Unknown = [0, 0] },
            Encoder.Number(Scale(0), [0, 0, 1, Signed()]) with { Missing = Draw(2, Signed) },
            Encoder.Unused,
            new([], [Draw(2, Signed), Draw(2, Signed)], Missing: Draw(2, Signed)),
            Encoder.Number(Scale(seed % 3 == 1 ? far : 0)) with { Unit = 0.3, Missing = [Signed()] },
        ];
        double[] row =
            [Signed(), random.Next(-1, 2), OrMissing(Signed()), OrMissing(5), OrMissing(0), (seed % 3 == 1 ? far : 0) + Signed()];

        // Some projections have as many features as there are columns, where confusing the two would throw nothing.
        int width = encoders.Sum(encoder => encoder.Width),
            features = projects ? encoders.Length - (seed % 3) : width;
        Machine machine = Create(kernelName, Hazard.None, seed, features).Machine with
        {
            Encoders = encoders,
            Projection =
                projects ? [.. Enumerable.Range(0, features).Select(_ => Draw(width + 1, () => random.Next(3) * Signed() / 2))] : null,
        };
        return new Trial(seed % 2 == 1 ? ThroughPoint(machine, row) : machine, row, 1, random);

        double Signed() => (2 * random.NextDouble()) - 1;

        double OrMissing(double cell) => random.Next(2) == 0 ? double.NaN : cell;

        double[] Scale(double centre) => [centre + Signed(), Signed(), 0.2 + random.NextDouble(), Signed()];
    }

    /// <summary>Absolute, relative and scaled regions, each with the outermost doubles that lie in it exactly.</summary>
    public IEnumerable<(Perturbation Region, double[] Low, double[] High)> Tolerances()
    {
        foreach (double size in (double[])[1e-16, 0.03, 0.9])
        {
            yield return With(Perturbation.LInf(size), _ => Oracle.Of(size));
            yield return With(Perturbation.Relative(size), j => Oracle.Of(size).Multiply(Oracle.Of(Math.Abs(Sample[j]))));
            yield return With(Perturbation.Scaled(size), j => Oracle.Of(size * (Machine.Encoders![j].Unit ?? 1)));
        }

        (Perturbation, double[], double[]) With(Perturbation region, Func<int, EFloat> radius) =>
            (region, [.. Sample.Select((x, j) => -End(-x, j, radius))], [.. Sample.Select((x, j) => End(x, j, radius))]);

        double End(double x, int j, Func<int, EFloat> radius) =>
            Machine.Encoders![j].Moves(x)
                ? Oracle.Of(x).Add(radius(j), EContext.Binary64.WithRounding(ERounding.Floor)).ToDouble()
                : x;
    }

    /// <summary>Boxes from a point to one that spans the data, some with fixed features.</summary>
    public IEnumerable<(double[] Low, double[] High)> Boxes(params double[] radii) =>
        from radius in radii.Length > 0 ? radii : [0, 2e-16, 1e-9, 0.03, 0.7]
        let reach = Draw(Sample.Length, () => Random.Next(5) == 0 ? 0 : Unit * radius * (0.5 + Random.NextDouble()))
        select (Sample.Select((x, j) => x - reach[j]).ToArray(), Sample.Select((x, j) => x + reach[j]).ToArray());

    /// <summary>The sample, a corner, an inner point, and the points that descent finds for each of the objectives.</summary>
    public IEnumerable<double[]> Points(double[] low, double[] high, params Func<double[], double>[] objectives) =>
        (
            (IEnumerable<double[]>)
                [
                    Sample,
                    [.. low.Select((at, j) => Random.Next(2) == 0 ? at : high[j])],
                    [.. low.Select((at, j) => Math.Min(at + (Random.NextDouble() * (high[j] - at)), high[j]))],
                    .. objectives.Select(objective => Descend(objective, low, high)),
                ]
        ).DistinctBy(point => string.Join(' ', point));

    /// <summary>Moves the biases so that every score is within rounding of zero at the row.</summary>
    private static Machine ThroughPoint(Machine machine, double[] row) =>
        machine with
        {
            Biases = [.. Oracle.Scores(machine, row).Select((score, k) => Oracle.Of(machine.Biases[k]).Subtract(score).ToDouble())],
        };

    private static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    /// <summary>Coordinate descent on a grid, which shares nothing with the product's searches.</summary>
    private double[] Descend(Func<double[], double> objective, double[] low, double[] high)
    {
        double[] point = [.. Sample];
        for (int step = 0; step < 2 * point.Length; step++)
        {
            int j = step % point.Length;
            point[j] = new[] { low[j], high[j] }
                .Concat(Enumerable.Range(1, 5).Select(k => Math.Min(low[j] + (k * (high[j] - low[j]) / 6), high[j])))
                .MinBy(value =>
                {
                    point[j] = value;
                    return objective(point);
                });
        }

        return point;
    }
}
