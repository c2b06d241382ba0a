namespace SaverGen.Formats.Tests;

/// <summary>Models to and from text in memory.</summary>
internal static class Texts
{
    public static SvmModel Read(string text, ReadOptions? options = null) =>
        ModelReader.Read(new StringReader(text), "m", options ?? new ReadOptions(), CancellationToken.None);

    public static ReadOptions WithRange(string range) => new() { OpenRange = () => new StringReader(range), RangeFileName = "r" };

    /// <summary>Our own format has every field, so equal text means equal models.</summary>
    public static string Write(SvmModel model)
    {
        using var text = new StringWriter();
        ModelFile.Write(model, text);
        return text.ToString();
    }

    public static SvmFormatException AssertRefused(string text, int line, string cause, ReadOptions? options = null)
    {
        SvmFormatException error = Assert.Throws<SvmFormatException>(() => Read(text, options));
        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
        return error;
    }

    public static double[][] Dense(this SparseMatrix matrix, int width) =>
        [
            .. Enumerable
                .Range(0, matrix.RowCount)
                .Select(row =>
                {
                    double[] values = new double[width];
                    for (int entry = matrix.RowStarts[row]; entry < matrix.RowStarts[row + 1]; entry++)
                    {
                        values[matrix.Columns[entry]] = matrix.Values[entry];
                    }

                    return values;
                }),
        ];
}
