namespace SaverGen.Cli.Data;

/// <summary>What people and their tools call the columns that are not features.</summary>
internal static class UsualNames
{
    public static bool IsLabel(string name) => name.ToUpperInvariant() is "LABEL" or "LABELS" or "CLASS" or "TARGET";

    /// <summary>Names that a label often has, and a feature sometimes. Beside an <c>x</c>, <c>y</c> is a coordinate.</summary>
    public static bool IsOutcome(string name, string[] allNames) =>
        name.ToUpperInvariant() switch
        {
            "Y" => !allNames.Contains("x", StringComparer.OrdinalIgnoreCase),
            "OUTCOME" or "RESULT" or "RESPONSE" or "OUTPUT" or "DIAGNOSIS" or "SPECIES" or "TRUTH" or "Y_TRUE" or "Y_TEST" => true,
            _ => false,
        };

    public static bool IsId(string name) =>
        name is [.., >= 'a' and <= 'z', 'I', 'd' or 'D']
        || name.ToUpperInvariant()
            is "ID" or "IDX" or "INDEX" or "#" or "NO" or "NO." or "NR" or "ROW" or "ROWID" or "ROWNAMES" or "ROW.NAMES" or "UUID"
                or [.., '_' or ' ' or '.' or '-', 'I', 'D']
                or ['I', 'D', '_' or ' ' or '.' or '-', ..];

    /// <summary>What pandas and R write above the rows' own names, or call that column when they read it back.</summary>
    public static bool IsRowIndex(string name) => name is "" or "Unnamed: 0" or "...1";
}
