namespace SaverGen.Formats.Tests;

/// <summary>What the engines take for granted of any model that a reader returns.</summary>
internal static class Invariants
{
    /// <summary>Whether the input was accepted. Anything but a whole model or our own error fails the test.</summary>
    public static bool LoadsOrRefuses(Func<SvmModel> read, Func<string> describeInput)
    {
        Exception? error = Record.Exception(() => AssertHold(read()));
        if (error is not (null or SvmFormatException))
        {
            Assert.Fail($"{error}\n{describeInput()}");
        }

        Assert.DoesNotContain(error?.Message ?? "", char.IsControl);
        return error is null;
    }

    private static void AssertHold(SvmModel model)
    {
        ModelHeader header = model.Header;
        Assert.InRange(header.Labels.Length, 2, ModelLimits.Classes);
        Assert.Distinct(header.Labels);
        Assert.InRange(header.FeatureCount, 1, ModelLimits.Features);
        Assert.Equal((header.ScoreCount, header.ScoreCount), (model.Biases.Length, model.Coefficients.RowCount));
        AssertHold(model.Vectors, header.FeatureCount);
        AssertHold(model.Coefficients, model.Vectors.RowCount);

        // Our own reader checks the rest: finite numbers, divisors, gamma and the degree.
        string text = Texts.Write(model),
            again = "";
        Assert.Null(Record.Exception(() => again = Texts.Write(Texts.Read(text))));
        Assert.Equal(text, again);

        // Weights that overflow may still be refused here.
        SvmVerifier verifier = SvmVerifier.From(model);
        double[] row = header.Map.Scaler?.Subtract ?? new double[header.ColumnCount];
        if (header.Map.IsColumnwise || header.Map.Apply(row, new double[header.FeatureCount]).ToArray().All(double.IsFinite))
        {
            Assert.Contains(verifier.Predict(row), header.Labels);
        }
        else
        {
            Assert.Contains(
                "overflows",
                Assert.Throws<ArgumentException>(() => verifier.Predict(row)).Message,
                StringComparison.Ordinal
            );
        }
    }

    private static void AssertHold(SparseMatrix matrix, int width)
    {
        Assert.All(matrix.Values, value => Assert.True(value != 0 && double.IsFinite(value)));
        Assert.All(matrix.Columns, column => Assert.InRange(column, 0, width - 1));
    }
}
