namespace SaverGen.Generator.Emission.TypedInput;

/// <summary>The names of the types that typed input nests in a model's class.</summary>
internal sealed class TypeNames
{
    public const string Input = "Input";
    public const string Tolerances = "Tolerances";

    // With this ending, no column's enum hides a member of the class or of SvmVerifier, such as Label or Engine.
    private const string EnumEnding = "Category";

    /// <param name="plan">The model's columns.</param>
    /// <param name="claimed">The names that the user's code needs for something else, the class's own among them.</param>
    public TypeNames(InputPlan plan, IEnumerable<string> claimed)
    {
        HashSet<string> taken = [.. claimed];
        InputRecord = Identifiers.Claim(Input, taken);
        TolerancesRecord = Identifiers.Claim(Tolerances, taken);
        Enums = plan
            .Columns.Where(column => column.IsCategorical)
            .ToDictionary(column => column.Index, column => Identifiers.Claim(column.Property + EnumEnding, taken));
    }

    public string InputRecord { get; }

    public string TolerancesRecord { get; }

    /// <summary>The enum of each categorical column, by the column's position.</summary>
    public IReadOnlyDictionary<int, string> Enums { get; }

    /// <summary>Whether some model's nested type could have this name.</summary>
    public static bool MayInclude(string name) =>
        name is Input or Tolerances
        || name.EndsWith(EnumEnding, StringComparison.Ordinal)
        || (name.LastIndexOf("__", StringComparison.Ordinal) is > 0 and int suffix && MayInclude(name.Substring(0, suffix)));
}
