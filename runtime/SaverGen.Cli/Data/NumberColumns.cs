using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Places a list of radii or bounds, which has an entry for every column, or for every numeric one.</summary>
internal sealed class NumberColumns(ModelDescription model)
{
    private readonly int[] _all = [.. Enumerable.Range(0, model.ColumnCount)];

    public int[] Numeric => field ??= Array.FindAll(_all, column => model.Moves(column, 0));

    /// <summary>Such as <c>5 features, of which 3 are numeric</c>.</summary>
    public string Counts =>
        Show.Count(_all.Length, "feature")
        + (Numeric.Length == _all.Length ? "" : $", of which {Numeric.Length} {(Numeric.Length == 1 ? "is" : "are")} numeric");

    /// <summary>The column of each entry, or null if no list has so many.</summary>
    public int[]? Of(int entries) =>
        entries == _all.Length ? _all
        : entries == Numeric.Length ? Numeric
        : null;

    public bool IsCategorical(int column) => model.KindOf(column) == ColumnKind.Categorical;
}
