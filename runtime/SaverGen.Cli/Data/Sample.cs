namespace SaverGen.Cli.Data;

/// <summary>One row of data. A run refills its samples, so whoever keeps the values copies them.</summary>
internal sealed class Sample(int columnCount)
{
    private string[]? _unknownCategories;

    public double[] Values { get; } = new double[columnCount];

    /// <summary>The row's place among all of the file's samples, from 0.</summary>
    public long Index { get; set; }

    public long Line { get; set; }

    /// <summary>The label as the model spells it, or else as the file does. Null when the file has no labels.</summary>
    public string? Label { get; set; }

    /// <summary>The label's position among the model's, or -1.</summary>
    public int LabelIndex { get; set; }

    /// <summary>The sample's own region, when a region file gives one.</summary>
    public Perturbation Box { get; set; }

    /// <summary>The file's text for a cell that holds a category which the model has not seen.</summary>
    public string UnknownCategory(int column) => _unknownCategories![column];

    public void SetUnknownCategory(int column, string text) => (_unknownCategories ??= new string[Values.Length])[column] = text;

    public bool IsClassifiedCorrectly(int predicted, bool isDraw) => LabelIndex == predicted && !isDraw;
}
