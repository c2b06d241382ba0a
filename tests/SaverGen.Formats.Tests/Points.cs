using System.Globalization;

namespace SaverGen.Formats.Tests;

/// <summary>Seeded samples on which two implementations of a model are compared.</summary>
internal static class Points
{
    /// <summary>Mixtures of two support vectors, which often lie near a boundary, in raw units that a float can hold.</summary>
    public static double[][] Near(SvmModel model, int count = 300)
    {
        var random = new Random(7);
        int width = model.Header.FeatureCount;
        double[][] vectors = model.Vectors.Dense(width);
        return [.. Enumerable.Range(0, count).Select(_ => Next())];

        double[] Next()
        {
            (double[] first, double[] second) = (vectors[random.Next(vectors.Length)], vectors[random.Next(vectors.Length)]);
            double share = (random.NextDouble() * 2) - 0.5,
                size = Math.Pow(2, random.Next(-2, 5));
            return
            [
                .. Enumerable
                    .Range(0, width)
                    .Select(feature =>
                        (double)
                            (float)Raw(
                                feature,
                                model.VectorsAreWeights
                                    ? size
                                        * (share + random.NextDouble() - 0.5)
                                        * (feature % 2 == 0 ? 1 : (4 * random.NextDouble()) - 1)
                                    : ((share * first[feature]) + ((1 - share) * second[feature]))
                                        * (0.95 + (0.1 * random.NextDouble()))
                            )
                    ),
            ];
        }

        double Raw(int feature, double scaled) =>
            model.Header.Map.Scaler is not Scaler scaler ? scaled
            : scaler.Multiply[feature] == 0 ? random.Next(100)
            : ((scaled - scaler.Add[feature]) * scaler.Divide[feature] / scaler.Multiply[feature]) + scaler.Subtract[feature];
    }

    public static string[] Predict(SvmModel model, IEnumerable<double[]> points) => SvmVerifier.From(model).Predict(points);

    public static string[] Predict(this SvmVerifier verifier, IEnumerable<double[]> points) =>
        [.. points.Select(point => verifier.Predict(point))];

    /// <summary>Rows in LIBSVM's data format.</summary>
    public static string AsSparse(IEnumerable<double[]> points, int firstIndex = 1, Func<int, int>? label = null) =>
        string.Concat(
            points.Select(
                (point, row) =>
                    (label?.Invoke(row) ?? 0).ToString(CultureInfo.InvariantCulture)
                    + string.Concat(
                        point.Select(
                            (value, feature) => value == 0 ? "" : FormattableString.Invariant($" {feature + firstIndex}:{value}")
                        )
                    )
                    + "\n"
            )
        );

    /// <summary>Agreement on a single label would show nothing, so the peer must have given several.</summary>
    public static void AssertSameLabels(string[] expected, string[] actual)
    {
        Assert.Equal(expected, actual);
        Assert.True(expected.Distinct().Count() > 1, "Every point has the same label.");
    }
}
