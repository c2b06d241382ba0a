using SaverGen.Models;

namespace SaverGen.Tests.Fixtures;

/// <summary>One column of a <see cref="Machine"/> in plain arrays. Its encoded values follow those of the column before it.</summary>
/// <param name="Scales">For a number: the constants S, M, D and A of each encoded value.</param>
/// <param name="Categories">The encoded values of each category.</param>
/// <param name="Unknown">Those of an unknown category, if it is allowed.</param>
/// <param name="Missing">Those of a missing cell, if it is allowed.</param>
internal sealed record Encoder(double[][] Scales, double[][] Categories, double[]? Unknown = null, double[]? Missing = null)
{
    public static Encoder Unused { get; } = new([], []);

    public double? Unit { get; init; }

    public int Width => Categories.Length > 0 ? Categories[0].Length : Scales.Length;

    public static Encoder Number(params double[][] scales) => new(scales, []);

    public static Encoder OneHot(int count) =>
        new([], [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, count).Select(k => i == k ? 1.0 : 0).ToArray())]);

    public bool Moves(double cell) => Scales.Length > 0 && !double.IsNaN(cell);

    /// <summary>The encoded values of a cell that does not move.</summary>
    public double[] VectorOf(double cell) =>
        Width == 0 ? []
        : double.IsNaN(cell) ? Missing!
        : cell < 0 ? Unknown!
        : Categories[(int)cell];

    /// <summary>The product's form of it. Its categories are named c0, c1 and so on.</summary>
    public ColumnEncoding ToEncoding(int first)
    {
        string[] names = [.. Categories.Select((_, k) => $"c{k}")];
        SparseMatrix vectors = Machine.Sparse([.. Categories.Append(Unknown).Append(Missing).OfType<double[]>()]);
        return Width == 0
            ? ColumnEncoding.Unused
            : new(
                names.Length > 0
                    ? Column.Categorical(CategoryType.Text, names, Unknown is not null, Missing is not null)
                    : Column.Numeric(Unit, Missing is not null),
                [.. Enumerable.Range(first, Scales.Length)],
                new Scaler(Constants(0), Constants(1), Constants(2), Constants(3)),
                vectors with { Columns = [.. vectors.Columns.Select(k => first + k)] }
            );

        double[] Constants(int which) => [.. Scales.Select(scale => scale[which])];
    }
}
