namespace SaverGen.Models;

/// <summary>What a model takes and answers, without its weights.</summary>
/// <param name="Format">The name of the format that it was read from, for people.</param>
/// <param name="Labels">Two or more distinct labels, in the file's order.</param>
/// <param name="FeatureCount">The length of a support vector.</param>
/// <param name="Kernel">The kernel and its parameters.</param>
/// <param name="Rule">How scores become a label.</param>
internal sealed record ModelHeader(string Format, string[] Labels, int FeatureCount, Kernel Kernel, DecisionRule Rule)
{
    /// <summary>Labels are numbers, so <c>+1</c>, <c>1</c> and <c>1.0</c> in a data file are the same label.</summary>
    public bool NumericLabels { get; init; }

    /// <summary>A name for each column, or none at all.</summary>
    public string[] ColumnNames { get; init; } = [];

    /// <summary>The index that sparse data gives to the first feature: 0 or 1.</summary>
    public int FirstIndex { get; init; } = 1;

    /// <summary>Where <see cref="FeatureCount"/> came from, which decides what a further feature in the data means.</summary>
    public Dimension Dimension { get; init; }

    /// <summary>Turns a row of the user's columns into the SVM's features.</summary>
    public FeatureMap Map { get; init; } = FeatureMap.Identity;

    /// <summary>The length of a row, as a user passes it.</summary>
    public int ColumnCount => Map.ColumnCount(FeatureCount);

    /// <summary>Facts that a user should hear once, such as that probability estimates are not what is verified.</summary>
    /// <remarks><see cref="NoteText.Warning"/> makes a note a warning.</remarks>
    public string[] Notes { get; init; } = [];

    /// <summary>Pairs (0,1), (0,2), ..., (1,2), ... under one-vs-one; one score a class under one-vs-rest.</summary>
    public int ScoreCount => Rule.Scheme == Scheme.OneVsRest ? Labels.Length : Labels.Length * (Labels.Length - 1) / 2;
}

/// <summary>How a model's number of features is known.</summary>
internal enum Dimension
{
    /// <summary>The file or the user stated it. Data with more features is for another model.</summary>
    Stated,

    /// <summary>It is the largest index in the support vectors. Further features are zero in all of them.</summary>
    Inferred,

    /// <summary>The file stated it, and its own library ignores any further feature.</summary>
    IgnoresExtra,
}
