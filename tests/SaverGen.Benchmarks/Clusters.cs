using System.Globalization;

namespace SaverGen.Benchmarks;

/// <summary>
/// A synthetic model in SAVer's format: each class's support vectors, and its samples, scatter around a centre of its own.
/// </summary>
internal static class Clusters
{
    public static Workload Create(string name)
    {
        string kernel = name.Split('-')[0];
        int[] sizes = [.. name.Split('-')[1].Split('x').Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        (int classes, int features, int each) = (sizes[0], sizes[1], sizes[2] / sizes[0]);
        Random random = new(0);
        double[][] centres =
        [
            .. Enumerable
                .Range(0, classes)
                .Select(_ => Enumerable.Range(0, features).Select(_ => random.NextDouble() - 0.5).ToArray()),
        ];
        int[] owners = [.. Enumerable.Range(0, classes * each).Select(vector => vector / each)];
        IEnumerable<object> words =
        [
            "ovo",
            features,
            classes,
            .. kernel switch
            {
                "rbf" => [kernel, 4.0 / features],
                "poly" => ["polynomial", 3, 1],
                _ => new object[] { kernel },
            },
            .. Enumerable.Range(0, classes).SelectMany(label => new object[] { label, each }),
            .. Enumerable.Range(0, classes - 1).SelectMany(row => owners.Select(owner => (owner <= row ? 1.0 : -1.0) / each)),
            .. owners.SelectMany(Near),
            .. Enumerable.Repeat(0.01, classes * (classes - 1) / 2),
        ];
        return new Workload(
            string.Join(' ', words.Select(word => Convert.ToString(word, CultureInfo.InvariantCulture))) + "\n",
            [.. Enumerable.Range(0, Workload.SampleCount).Select(_ => Near(random.Next(classes)))],
            Perturbation.LInf(0.01)
        );

        double[] Near(int label) => [.. centres[label].Select(x => x + (0.2 * (random.NextDouble() - 0.5)))];
    }
}
