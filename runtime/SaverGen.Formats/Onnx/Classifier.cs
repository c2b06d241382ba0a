using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>The operator at which scores become a label, as a model of the tensor that it is given.</summary>
/// <param name="Node">The operator.</param>
/// <param name="Model">Its columns are those of <paramref name="Features"/>, and its labels only hold their places.</param>
/// <param name="Labels">What the operator puts out for each class.</param>
/// <param name="Features">How the graph's inputs reach it.</param>
internal sealed record Classifier(OnnxNode Node, SvmModel Model, OnnxLabel[] Labels, FeatureTensor Features)
{
    /// <summary>The score of a classifier that has just one. It is positive for the first class.</summary>
    public Score? OnlyScore { get; init; }

    /// <summary>False if the scores are negated, calibrated or counted as votes before they become the label.</summary>
    public bool IsPlain { get; init; } = true;

    public Classifier WithNote(string note) =>
        this with { Model = Model with { Header = Model.Header with { Notes = [.. Model.Header.Notes, note] } } };

    public static ModelHeader Header(OnnxNode node, int classes, int features, Kernel kernel, DecisionRule rule) =>
        features > ModelLimits.Features
            ? throw node.Error($"has {features:N0} features; the limit is {ModelLimits.Features:N0}.", Fault.TooLarge)
            : new ModelHeader("ONNX", new string[CheckClasses(node, classes)], features, kernel, rule);

    public static int CheckClasses(OnnxNode node, int classes) =>
        classes switch
        {
            < 2 => throw node.Error($"has {classes} classes, and a classifier needs at least 2.", Fault.Unsupported),
            > ModelLimits.Classes => throw node.Error(
                $"has {classes:N0} classes; the limit is {ModelLimits.Classes:N0}.",
                Fault.TooLarge
            ),
            _ => classes,
        };

    public static SparseMatrix Matrix(OnnxNode node, int rows, int columns, Func<int, int, double> valueAt)
    {
        SparseMatrixBuilder matrix = node.Graph.NewMatrix();
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                matrix.Add(column, valueAt(row, column));
            }

            matrix.EndRow();
        }

        return matrix.Build();
    }
}
