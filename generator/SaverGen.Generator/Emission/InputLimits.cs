using SaverGen.Models;
using static System.FormattableString;

namespace SaverGen.Generator.Emission;

/// <summary>Which models are too large for a typed input.</summary>
internal static class InputLimits
{
    // Nobody sets more members than this by hand, and each costs the compiler time in every build.
    private const int MostColumns = 500;
    private const int MostCategories = 10_000;

    /// <summary>What a model has too much of, or null.</summary>
    public static string? Excess(ModelHeader header) =>
        UsedColumns(header).Skip(MostColumns).Any() ? Invariant($"more than {MostColumns:N0} columns")
        : UsedColumns(header).Sum(j => (long)header.Map.ColumnAt(j).Categories.Count) > MostCategories
            ? Invariant($"more than {MostCategories:N0} categories")
        : null;

    public static IEnumerable<int> UsedColumns(ModelHeader header) =>
        Enumerable.Range(0, header.ColumnCount).Where(j => header.Map.ColumnAt(j).Kind != ColumnKind.Unused);
}
