namespace SaverGen.Cli.Data;

/// <summary>One row of data. A batch refills its samples, so whoever keeps the values copies them.</summary>
internal sealed class Sample(int columnCount)
{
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

    public bool IsClassifiedCorrectly(int predicted, bool isDraw) => LabelIndex == predicted && !isDraw;
}
