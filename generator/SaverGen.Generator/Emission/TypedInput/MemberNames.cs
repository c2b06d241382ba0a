using System.Globalization;
using System.Text.RegularExpressions;

namespace SaverGen.Generator.Emission.TypedInput;

/// <summary>
/// Names for columns and categories. Users' code is written against them, so the rule is fixed. No name depends on a position, so
/// a model that is trained again with more columns or categories does not hand the name of one that it keeps to another.
/// </summary>
internal static class MemberNames
{
    /// <summary>The enum member for any category that the model was not trained on.</summary>
    public const string Unseen = "Unseen";

    // What a column's property cannot be called: the two records, their own members, and those of every record.
    private static readonly string[] RecordMembers =
    [
        .. new[] { TypeNames.Input, TypeNames.Tolerances },
        .. new[] { "Predict", "Classify", "Verify", "CertifyRadius", "ToSample", "FromSample", "CounterexampleOf" },
        .. new[] { "OtherNumbers", "ToPerturbation" },
        .. new[] { "Clone", "EqualityContract", "PrintMembers", "Equals", "GetHashCode", "ToString" },
        .. new[] { "Finalize", "GetType", "MemberwiseClone", "ReferenceEquals" },
    ];

    // A dash is a sign before a number that follows no word, and at the end, as in the blood group A-.
    private static readonly Regex Symbol = new(@"[<>]=?|[≤≥+%]|(?<![\p{L}\p{N}])-(?=[0-9])|-\z", RegexOptions.CultureInvariant);

    public static string[] OfColumns(IReadOnlyList<string> columns) => Distinct(columns, "Column", RecordMembers);

    public static string[] OfCategories(IReadOnlyList<string> categories) => Distinct(categories, "Value", [Unseen]);

    /// <param name="texts">Distinct texts.</param>
    /// <param name="noun">It goes before a name that cannot start one, and after a name that is reserved.</param>
    /// <param name="reserved">The names that the type needs for itself.</param>
    private static string[] Distinct(IReadOnlyList<string> texts, string noun, string[] reserved)
    {
        string[] names =
        [
            .. texts
                .Select(text => Identifiers.Of(Symbol.Replace(text, symbol => $" {WordFor(symbol.Value)} "), noun))
                .Select(name => reserved.Contains(name) ? name + noun : name),
        ];

        // None of the texts that share a name keeps it: code that used it would otherwise go on compiling with another meaning.
        HashSet<string> shared = [.. names.GroupBy(name => name).Where(group => group.Count() > 1).Select(group => group.Key)],
            taken = [];
        foreach (int k in Enumerable.Range(0, names.Length).OrderBy(k => texts[k], StringComparer.Ordinal))
        {
            names[k] = Identifiers.Claim(shared.Contains(names[k]) ? $"{names[k]}__{Hash(texts[k])}" : names[k], taken);
        }

        return names;
    }

    private static string WordFor(string symbol) =>
        symbol switch
        {
            "<" => "Below",
            "<=" or "≤" => "AtMost",
            ">" => "Above",
            ">=" or "≥" => "AtLeast",
            "+" => "Plus",
            "%" => "Percent",
            _ => "Minus",
        };

    /// <summary>The 32-bit FNV-1a hash of the text's UTF-16 code units, in hexadecimal.</summary>
    private static string Hash(string text) =>
        text.Aggregate(2166136261u, (hash, c) => unchecked((hash ^ c) * 16777619u)).ToString("X8", CultureInfo.InvariantCulture);
}
