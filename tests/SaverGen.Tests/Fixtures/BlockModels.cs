using SaverGen.Models;

namespace SaverGen.Tests.Fixtures;

/// <summary>Models that are large enough for blocks, with samples near their boundaries.</summary>
internal static class BlockModels
{
    public const int Features = 150;

    private const int Labels = 5,
        Vectors = 1803;

    /// <summary>Each label's support vectors scatter around a pattern of its own, and samples are blends of the patterns.</summary>
    public static (Machine Machine, double[][] Samples) Create(string kernelName, DecisionRule rule, bool isSparse, int samples)
    {
        Random random = new(kernelName.Length + samples);
        double[][] patterns = [.. Enumerable.Range(0, Labels).Select(label => Pattern(label))];
        double[][] vectors = [.. Enumerable.Range(0, Vectors).Select(row => Near(patterns[Owner(row)]))];
        (int First, int Second)[] scores =
        [
            .. from first in Enumerable.Range(0, Labels)
            from second in rule.Scheme == Scheme.OneVsRest ? [-1] : Enumerable.Range(first + 1, Labels - first - 1)
            select (first, second),
        ];
        double[][] coefficients =
        [
            .. scores.Select(score =>
                Enumerable
                    .Range(0, Vectors)
                    .Select(row =>
                        random.Next(4) == 0 ? 0
                        : Owner(row) == score.First ? random.NextDouble() / 100
                        : Owner(row) == score.Second || score.Second < 0 ? -random.NextDouble() / 100
                        : 0
                    )
                    .ToArray()
            ),
        ];
        Kernel kernel = kernelName switch
        {
            "rbf" => new Kernel(KernelKind.Rbf, 0.03),
            "sigmoid" => new Kernel(KernelKind.Sigmoid, 0.03, 0.1),
            _ => new Kernel(KernelKind.Polynomial, 0.03, 1, kernelName[^1] - '0'),
        };
        Machine machine = new(kernel, Labels, vectors, coefficients, [.. scores.Select(_ => Signed() / 100)]) { Rule = rule };
        return (machine, [.. Enumerable.Range(0, samples).Select(_ => Blend())]);

        static int Owner(int row) => row * Labels / Vectors;

        double Signed() => (2 * random.NextDouble()) - 1;

        double[] Pattern(int label) =>
            [.. Enumerable.Range(0, Features).Select(j => isSparse && (j + (30 * label)) % Features >= 80 ? 0 : Signed())];

        double[] Near(double[] pattern) => [.. pattern.Select(value => value == 0 ? 0 : value + (Signed() / 2))];

        double[] Blend()
        {
            double[] shares = [.. patterns.Select(_ => random.NextDouble() / 2)];
            return [.. Enumerable.Range(0, Features).Select(j => patterns.Select((pattern, k) => shares[k] * pattern[j]).Sum())];
        }
    }

    /// <summary>The model on an engine whose batches go in blocks from the first.</summary>
    public static SvmVerifier InBlocks(this Machine machine, string engine = "generic")
    {
        SvmVerifier verifier = engine == "generic" ? SvmVerifier.From(machine.ToModel()) : machine.On(engine);
        Assert.NotNull(verifier.BlockPlan);
        verifier.BlockPlan.IsWorthStarting(int.MaxValue, verifies: true);
        return verifier;
    }
}
