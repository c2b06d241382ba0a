using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>Reads <c>SVMClassifier</c>, whose label is the one-vs-one vote whatever its second output holds.</summary>
internal static class SvmOperator
{
    private const string ProbabilityNote =
        "The model also has probability estimates. SaverGen verifies the label output, "
        + "which is the vote; the largest probability can contradict it.";

    public static Classifier Read(OnnxNode node, FeatureTensor features)
    {
        OnnxLabel[] labels = node.Labels("classlabels_strings", "classlabels_ints");
        int classes = Classifier.CheckClasses(node, labels.Length);
        int[] sizes = ClassSizes(node, classes);
        int count = sizes.Sum();

        IReadOnlyList<float> vectors = node.Floats("support_vectors"),
            coefficients = node.Floats("coefficients"),
            rho = node.Floats("rho");
        int width = features.Width ?? Math.Max(vectors.Count / count, 1);
        if (vectors.Count != (long)count * width)
        {
            throw node.Error(
                $"has {vectors.Count} values in 'support_vectors', which is not {count} vectors of its input's {width} features."
            );
        }

        var rule = new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: false, TiesAreDraws: false);
        ModelHeader header = Classifier.Header(node, classes, width, ReadKernel(node), rule) with
        {
            Notes = HasProbabilities(node) ? [ProbabilityNote] : [],
        };
        node.RequireLength("coefficients", coefficients.Count, (long)(classes - 1) * count);
        node.RequireLength("rho", rho.Count, header.ScoreCount);

        // Unlike LIBSVM's rho, this one is added.
        var model = new SvmModel(
            header,
            Classifier.Matrix(node, count, width, (vector, feature) => vectors[(vector * width) + feature]),
            PairCoefficients.ByPair(
                Classifier.Matrix(node, count, classes - 1, (vector, other) => coefficients[(other * count) + vector]),
                sizes
            ),
            [.. rho]
        );
        var sums = new KernelSums(features, width, header.Kernel, model.Vectors, model.Coefficients, header.Notes);
        return new Classifier(node, model, labels, features) { OnlyScore = classes == 2 ? new Score(sums, 0, 1, rho[0]) : null };
    }

    public static bool HasProbabilities(OnnxNode node) => node.Attribute("prob_a") is { Floats.Count: > 0 };

    private static int[] ClassSizes(OnnxNode node, int classes)
    {
        long[] sizes = node.Integers("vectors_per_class");
        if (sizes.All(size => size == 0))
        {
            throw node.Error(
                $"has no 'vectors_per_class'. ONNX Runtime and ONNX's reference disagree on what that means.",
                Fault.Unsupported
            );
        }

        node.RequireLength("vectors_per_class", sizes.Length, classes);
        if (sizes.Any(size => size < 0))
        {
            throw node.Error($"has a negative count in 'vectors_per_class'.");
        }

        return sizes.Sum(size => (double)size) <= ModelLimits.Vectors
            ? [.. sizes.Select(size => (int)size)]
            : throw node.Error($"has more than the limit of {ModelLimits.Vectors:N0} support vectors.", Fault.TooLarge);
    }

    private static Kernel ReadKernel(OnnxNode node)
    {
        string name = node.Word("kernel_type", "LINEAR");
        if (name == "LINEAR")
        {
            return new Kernel(KernelKind.Linear);
        }

        if (name is not ("RBF" or "POLY" or "SIGMOID"))
        {
            throw node.Error(
                $"has the kernel {Quoting.Excerpt(name)}, which is not one of LINEAR, POLY, RBF and SIGMOID.",
                Fault.Unsupported
            );
        }

        if (node.Floats("kernel_params") is not [float gamma, float coef0, float degree])
        {
            throw node.Error($"needs three values in 'kernel_params': gamma, coef0 and the degree.");
        }

        return name switch
        {
            "SIGMOID" => new Kernel(KernelKind.Sigmoid, gamma, coef0),
            "RBF" => gamma >= 0 ? new Kernel(KernelKind.Rbf, gamma) : throw node.Error($"has an RBF kernel with a negative gamma."),
            _ => float.IsInteger(degree) && degree is >= 0 and <= ModelLimits.Degree
                ? new Kernel(KernelKind.Polynomial, gamma, coef0, (int)degree)
                : throw node.Error(
                    $"has the degree {degree}, which is not a whole number from 0 to {ModelLimits.Degree:N0}.",
                    Fault.Unsupported
                ),
        };
    }
}
