using System.Globalization;

namespace SaverGen.Models;

/// <summary>Writes SaverGen's own format, in the order that <see cref="NativeReader"/> reads it.</summary>
internal sealed class NativeWriter(TextWriter text)
{
    public void Write(SvmModel model)
    {
        ModelHeader header = model.Header;
        Line(NativeFormat.Signature, NativeFormat.VersionFor(header));
        Texts("source", [header.Format]);
        Texts("note", header.Notes);
        WriteFeatures(header);
        WriteDecision(header);
        WriteKernel(header.Kernel);
        if (header.Kernel.Kind == KernelKind.Linear)
        {
            Line("bias-scale", model.BiasScale);
            Choice("vector-type", NativeFormat.VectorTypes, model.VectorsAreWeights);
        }

        Line("vectors", model.Vectors.RowCount);
        for (int vector = 0; vector < model.Vectors.RowCount; vector++)
        {
            Row("vector", model.Vectors, vector);
        }

        for (int score = 0; score < header.ScoreCount; score++)
        {
            Row("score " + NumberText.Format(model.Biases[score]), model.Coefficients, score);
        }

        Line("end");
    }

    private void WriteFeatures(ModelHeader header)
    {
        Line("features", header.FeatureCount);
        if (header.Map.IsColumnwise)
        {
            Choice("dimension", NativeFormat.Dimensions, header.Dimension);
        }
        else
        {
            Line("columns", header.ColumnCount);
        }

        Line("first-index", header.FirstIndex);
        Texts("name", header.ColumnNames);
        if (header.Map.Pipeline is { } pipeline)
        {
            Line("encoded", pipeline.EncodedCount);
            Array.ForEach(pipeline.Encodings, WriteColumn);
            for (int feature = 0; pipeline.Projection is { } projection && feature < header.FeatureCount; feature++)
            {
                Row("project " + NumberText.Format(projection.Offsets[feature]), projection.Weights, feature);
            }
        }
        else if (header.Map.Scaler is Scaler scaler)
        {
            for (int feature = 0; feature < header.FeatureCount; feature++)
            {
                Line("scale", scaler.Subtract[feature], scaler.Multiply[feature], scaler.Divide[feature], scaler.Add[feature]);
            }
        }
    }

    private void WriteColumn(ColumnEncoding encoding)
    {
        (Column column, int[] targets, Scaler scaler, SparseMatrix vectors) = encoding;
        Choice("column", NativeFormat.ColumnKinds, column.Kind);
        if (column.Unit is double unit)
        {
            Line("unit", unit);
        }

        for (int k = 0; k < targets.Length; k++)
        {
            Line("scale", targets[k] + 1, scaler.Subtract[k], scaler.Multiply[k], scaler.Divide[k], scaler.Add[k]);
        }

        if (column.Kind == ColumnKind.Categorical)
        {
            Choice("category-type", NativeFormat.CategoryTypes, column.CategoryType);
        }

        for (int category = 0; category < column.Categories.Count; category++)
        {
            Texts("category", [column.Categories[category]]);
            Row("gives", vectors, category);
        }

        if (column.AllowsUnknown)
        {
            Row("unknown", vectors, encoding.VectorOf(Column.UnknownCell));
        }

        if (column.AllowsMissing && column.Kind != ColumnKind.Unused)
        {
            Row("missing", vectors, encoding.VectorOf(double.NaN));
        }
    }

    private void WriteDecision(ModelHeader header)
    {
        Choice("label-type", NativeFormat.LabelTypes, header.NumericLabels);
        Texts("label", header.Labels);
        Choice("scheme", NativeFormat.Schemes, header.Rule.Scheme);
        if (header.Rule.Scheme == Scheme.OneVsOne)
        {
            Choice("zero-score", NativeFormat.ZeroScores, header.Rule.ZeroGoesToFirst);
            Choice(
                "tied-votes",
                NativeFormat.TiedVotes(NativeFormat.VersionFor(header)),
                (header.Rule.TiesAreDraws, header.Rule.ConfidenceBreaksDraws)
            );
        }
    }

    private void WriteKernel(Kernel kernel)
    {
        Choice("kernel", NativeFormat.Kernels, kernel.Kind);
        if (kernel.Kind != KernelKind.Linear)
        {
            Line("gamma", kernel.Gamma);
        }

        if (kernel.Kind is KernelKind.Polynomial or KernelKind.Sigmoid)
        {
            Line("coef0", kernel.Coef0);
        }

        if (kernel.Kind == KernelKind.Polynomial)
        {
            Line("degree", kernel.Degree);
        }
    }

    private void Row(string start, SparseMatrix matrix, int row)
    {
        text.Write(start);
        for (int entry = matrix.RowStarts[row]; entry < matrix.RowStarts[row + 1]; entry++)
        {
            text.Write(
                string.Create(CultureInfo.InvariantCulture, $" {matrix.Columns[entry] + 1}:{NumberText.Format(matrix.Values[entry])}")
            );
        }

        text.Write('\n');
    }

    private void Line(string key, params double[] values) =>
        text.Write(string.Join(' ', [key, .. values.Select(NumberText.Format)]) + "\n");

    private void Choice<T>(string key, (string Word, T Value)[] choices, T value)
        where T : struct => text.Write($"{key} {choices.Single(choice => choice.Value.Equals(value)).Word}\n");

    private void Texts(string key, string[] values)
    {
        foreach (string value in values)
        {
            text.Write($"{key} {Quoting.Quote(value)}\n");
        }
    }
}
