namespace SaverGen.Cli.Data;

/// <summary>What the user said about a data file. Whatever is null is worked out from its content.</summary>
/// <param name="Path">The file, or <c>-</c> for standard input.</param>
internal sealed record DataSettings(string Path)
{
    /// <summary><c>first</c>, <c>last</c>, <c>none</c>, or a column's name or number.</summary>
    public string? Label { get; init; }

    /// <summary>The IDX file that holds the labels of IDX images.</summary>
    public string? LabelFile { get; init; }

    /// <summary>Names or numbers of columns that are neither features nor the label.</summary>
    public string[] Ignore { get; init; } = [];

    public bool? HasHeader { get; init; }

    public int SkipLines { get; init; }

    public char? Separator { get; init; }

    public bool? DecimalComma { get; init; }

    public string? Encoding { get; init; }

    /// <summary>The index that sparse rows give to the model's first column: 0 or 1.</summary>
    public int? FirstIndex { get; init; }

    public double Divisor { get; init; } = 1;

    /// <summary>How many of the file's rows to read, before they are dealt to shards.</summary>
    public long Limit { get; init; } = long.MaxValue;

    public Shard Shard { get; init; } = new(1, 1);

    /// <summary>Reads no more rows than a SAVer header states, as SAVer does, instead of refusing the file.</summary>
    public bool StopAtStatedRows { get; init; }
}

/// <summary>Part <paramref name="Number"/>, from 1, of rows dealt in turn to <paramref name="Count"/> parts.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public bool Holds(long index) => index % Count == Number - 1;

    public long SizeIn(long rows) => (rows / Count) + (rows % Count >= Number ? 1 : 0);
}
