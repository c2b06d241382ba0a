using PeterO.Numbers;
using SaverGen.Models;

namespace SaverGen.Tests.Fixtures;

/// <summary>What stands between an <see cref="ExtremeTrial"/>'s row and its features.</summary>
public enum MapKind
{
    Identity,
    Scaler,
    Projection,
    FreeColumn,
    ProjectedFreeColumn,
}

/// <summary>
/// A seeded model and region in which gamma, the weights, the vectors, the scaler, the sample and the radius each have a size of
/// their own, from 1e-300 to 1e300. Their products then underflow and overflow on the way to scores that do neither.
/// </summary>
/// <param name="Machine">The model.</param>
/// <param name="Sample">The sample.</param>
/// <param name="Radius">How far each number may move.</param>
/// <param name="Points">Rows of the region, each with its exact scores.</param>
internal sealed record ExtremeTrial(Machine Machine, double[] Sample, double Radius, (double[] Row, EFloat[] Scores)[] Points)
{
    public static readonly string[] Kernels = ["linear", "rbf", "poly1", "poly2", "poly3", "sigmoid"];

    // Enough for the free column's shared bound.
    private const int Categories = 5;

    // Most draws overflow or vanish altogether. A few of those are kept, and the others are drawn again.
    private const int RedrawsPerHopelessTrial = 200;

    // A fast path guards the sizes that it takes, so some draws must stay within each guard.
    private static readonly int[] WidestExponents = [2, 12, 40, 150, 300, 300, 300, 300];

    public bool HasFreeColumn => Machine.ColumnNames.Length > 0;

    /// <summary>The trials, from so many seeds, whose features and exact scores are finite.</summary>
    /// <param name="kernel">One of <see cref="Kernels"/>.</param>
    /// <param name="map">The model's map.</param>
    /// <param name="seeds">How many trials to draw.</param>
    /// <param name="numbers">How many columns hold numbers. Past the third, they are zero in the sample.</param>
    /// <param name="vectors">How many support vectors there are.</param>
    /// <param name="labels">How many labels there are, or 0 for two or three.</param>
    public static IEnumerable<ExtremeTrial> Draw(
        string kernel,
        MapKind map,
        int seeds,
        int numbers = 2,
        int vectors = 3,
        int labels = 0
    ) =>
        Enumerable
            .Range(0, seeds)
            .Select(seed => new Random((seed * 100) + (Array.IndexOf(Kernels, kernel) * 10) + (int)map))
            .Select(random => Create(kernel, map, numbers, vectors, labels > 0 ? labels : random.Next(2, 4), random))
            .OfType<ExtremeTrial>();

    public Perturbation Region(SvmVerifier verifier) =>
        HasFreeColumn ? Perturbation.LInf(Radius).Free(verifier.Columns, "c") : Perturbation.LInf(Radius);

    public override string ToString() => $"{Machine.ToText()}\nsample {string.Join(' ', Sample)}, radius {Radius}";

    private static ExtremeTrial? Create(string kernelName, MapKind map, int numbers, int vectors, int labels, Random random)
    {
        bool isFree = map is MapKind.FreeColumn or MapKind.ProjectedFreeColumn,
            projects = map is MapKind.Projection or MapKind.ProjectedFreeColumn;
        int features = numbers + (isFree ? 1 : 0),
            widest = WidestExponents[random.Next(WidestExponents.Length)];
        Sizes sizes;
        do
        {
            sizes = Sizes.Draw(Size, random, kernelName, map);
        } while (!sizes.CanBeProved && random.Next(RedrawsPerHopelessTrial) > 0);
        (double multiply, double divide, double mixing, double vector, double weight, double cell, double radius, double gamma) =
            sizes;
        if (!double.IsNormal(gamma) || !double.IsNormal(vector) || !double.IsNormal(sizes.Category))
        {
            return null;
        }

        double coef0 = random.Next(2) == 0 ? 0 : Size() * Signed();
        Kernel kernel = kernelName switch
        {
            "linear" => new Kernel(KernelKind.Linear),
            "rbf" => new Kernel(KernelKind.Rbf, gamma),
            "sigmoid" => new Kernel(KernelKind.Sigmoid, gamma, coef0),
            _ => new Kernel(KernelKind.Polynomial, gamma, coef0, kernelName[^1] - '0'),
        };
        DecisionRule rule = random.Next(3) == 0 ? DecisionRule.OneVsRest : Machine.LibSvm;
        int scores = rule.Scheme == Scheme.OneVsRest ? labels : labels * (labels - 1) / 2;
        Encoder[] encoders =
        [
            .. Enumerable.Range(0, numbers).Select(_ => Encoder.Number([0, multiply * Signed(), divide, 0])),
            .. isFree ? [new Encoder([], Rows(Categories, 1, sizes.Category))] : Array.Empty<Encoder>(),
        ];
        Machine machine = new(kernel, labels, Rows(vectors, features, vector), Rows(scores, vectors, weight), new double[scores])
        {
            Rule = rule,
            Scaler = map == MapKind.Scaler ? new(Each(0), Each(1), Each(2), Each(3)) : null,
            Encoders = map is MapKind.Identity or MapKind.Scaler ? null : encoders,
            Projection = projects ? [.. Rows(features, features, mixing).Select(row => (double[])[.. row, 0])] : null,
            ColumnNames = isFree ? [.. Enumerable.Range(0, numbers).Select(j => $"x{j}"), "c"] : [],
        };
        double[] sample = [.. Enumerable.Range(0, features).Select(j => j < Math.Min(numbers, 3) ? cell * Signed() : 0)];
        double[][] rows = [sample, .. Enumerable.Range(0, 6).Select(Corner)];
        if (!rows.All(row => machine.Map.Apply(row, new double[features]).ToArray().All(double.IsFinite)))
        {
            return null;
        }

        EFloat[][] exact = [.. rows.Select(row => Oracle.Scores(machine, row))];
        double[] biases = [.. Enumerable.Range(0, scores).Select(score => Bias([.. exact.Select(at => at[score].ToDouble())]))];
        return !exact.All(at => at.All(score => double.IsFinite(score.ToDouble()))) || !biases.All(double.IsFinite)
            ? null
            : new(
                machine with { Biases = biases },
                sample,
                radius,
                [.. rows.Zip(exact, (row, at) => (row, at.Select((score, k) => score.Add(Oracle.Of(biases[k]))).ToArray()))]
            );

        double Size() => Math.Pow(10, widest * Signed());
        double Signed() => (2 * random.NextDouble()) - 1;
        double[] Each(int constant) => [.. encoders.Select(encoder => encoder.Scales[0][constant])];

        double[][] Rows(int count, int length, double size) =>
            [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, length).Select(_ => size * Signed()).ToArray())];

        // The first four are the corners in two numbers.
        double[] Corner(int corner) =>
            [.. sample.Select((x, j) => j == numbers ? corner % Categories : Move(x, j < 2 ? (corner >> j) & 1 : random.Next(2)))];

        double Move(double x, int up) =>
            Oracle
                .Of(x)
                .Add(
                    Oracle.Of(up == 1 ? radius : -radius),
                    EContext.Binary64.WithRounding(up == 1 ? ERounding.Floor : ERounding.Ceiling)
                )
                .ToDouble();

        // The score changes sign within the region, or just keeps it, or keeps it with room to spare.
        double Bias(double[] values)
        {
            (double least, double most) = (values.Min(), values.Max());
            double room = ((most - least) + (1e-3 * Math.Abs(least))) * Math.Pow(10, 2 * Signed());
            return random.Next(4) switch
            {
                0 => -(least / 2) - (most / 2),
                1 => -least + room,
                2 => -most - room,
                _ => Size() * Signed(),
            };
        }
    }

    private sealed record Sizes(
        double Multiply,
        double Divide,
        double Mixing,
        double Vector,
        double Weight,
        double Cell,
        double Radius,
        double Gamma
    )
    {
        public double Category { get; private init; }

        /// <summary>Whether the features, the kernels' arguments and the scores are of sizes that a bound can hold.</summary>
        public bool CanBeProved { get; private init; }

        public static Sizes Draw(Func<double> size, Random random, string kernel, MapKind map)
        {
            (double multiply, double divide, double mixing) = (size(), random.Next(2) == 0 ? 1 : size(), size());
            (double vector, double weight, double cell, double category, double gamma) = (size(), size(), size(), size(), size());
            double radius = random.Next(2) == 0 ? size() : cell * Math.Pow(10, -3 * random.NextDouble());

            // These are powers of ten, which cannot overflow.
            double mixed = map is MapKind.Projection or MapKind.ProjectedFreeColumn ? Math.Log10(mixing) : 0,
                encoded = Math.Log10(cell + radius) + (map == MapKind.Identity ? 0 : Math.Log10(multiply) - Math.Log10(divide));

            // Some models are like trained ones: the vectors and the categories lie among the features, or gamma suits them.
            vector = random.Next(3) == 0 ? Math.Pow(10, encoded + mixed) : vector;
            category = random.Next(3) == 0 ? Math.Pow(10, encoded) : category;
            bool isFree = map is MapKind.FreeColumn or MapKind.ProjectedFreeColumn;
            double feature = (isFree ? Math.Max(encoded, Math.Log10(category)) : encoded) + mixed,
                farthest = Math.Max(feature, Math.Log10(vector)),
                product = kernel == "rbf" ? 2 * farthest : feature + Math.Log10(vector);
            gamma = kernel == "linear" ? 1 : random.Next(3) == 0 ? Math.Pow(10, -product - (2 * random.NextDouble())) : gamma;
            double argument = product + Math.Log10(gamma),
                score =
                    Math.Log10(weight)
                    + (
                        kernel[^1] is >= '1' and <= '9' ? (kernel[^1] - '0') * argument
                        : kernel == "rbf" ? 0
                        : argument
                    );
            return new(multiply, divide, mixing, vector, weight, cell, radius, gamma)
            {
                Category = category,
                CanBeProved = farthest < 150 && argument > -310 && (argument < 3 || kernel != "rbf") && score is > -300 and < 280,
            };
        }
    }
}
