using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>Reads what <c>cv::ml::SVMSGD</c> saves: a linear model that gives 1 for a score of zero or more, or else -1.</summary>
internal static class SgdEntry
{
    /// <summary>The entries that are read, and then those that only training uses.</summary>
    public static readonly string[] Keys =
        "weights shift format svmsgdType marginType marginRegularization initialStepSize stepDecreasingPower term_criteria".Split(' ');

    public static bool Matches(StorageNode node) => node.Children.Any(child => child.Name == "svmsgdType");

    public static SvmModel Read(StorageNode svm)
    {
        StorageNode matrix = svm.Get("weights");
        int features = matrix.MatrixLength();
        SparseMatrixBuilder weights = new(cause => matrix.Error($"{cause}", Fault.TooLarge));
        matrix.MatrixData("f", features, "its size").AddFloatsTo(weights, features, "its size");

        var rule = new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: true, TiesAreDraws: false);
        var header = new ModelHeader("OpenCV SVMSGD", ["1", "-1"], features, new Kernel(KernelKind.Linear), rule)
        {
            NumericLabels = true,
        };
        return new SvmModel(header, weights.Build(), SparseMatrixBuilder.Diagonal(1, 1), [svm.Get("shift").Float()])
        {
            VectorsAreWeights = true,
        };
    }
}
